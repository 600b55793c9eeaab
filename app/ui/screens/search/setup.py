"""The side panel before a search: which solver, with which options."""

from functools import partial

from pygame import FRect

from ....solver.options import SOLVERS
from ...commands import Command
from ...model.search.fitness import missing_extra
from ...model.search.parameters import Parameter, parameters, solver_name, solver_summary
from ...model.search.race import Race
from ...views import controls
from ...views.canvas import Canvas
from ...views.layout import cut_top
from ..base import Commands, Dialog, Stage
from ..prompts import Choice, Option

_IN_THE_PANEL = 4
"""Parameters; the rarer ones are a click away."""
_ROW = 28


def draw_setup(stage: Stage, canvas: Canvas, panel: FRect, commands: Commands) -> None:
    race, level = stage.session.race, stage.session.play.level
    options = race.setup.on(level)
    controls.switch(canvas, cut_top(panel, 28, 8), commands["race"], race.paired)
    if race.paired:
        draw_sides(canvas, cut_top(panel, 34, 8), race, ["Left solver", "Right solver"])
    choose = commands["choose"]._replace(label=solver_name(options.solver), icon="down")
    controls.button(canvas, cut_top(panel, 38, 6), choose)
    canvas.paragraph(cut_top(panel, 38, 6), solver_summary(options), 12.5)
    offered = parameters(race.setup, level, race.own_policies)
    for parameter in offered[:_IN_THE_PANEL]:
        _stepper(canvas, cut_top(panel, _ROW, 4), race, parameter)
    if len(offered) > _IN_THE_PANEL:
        controls.button(canvas, cut_top(panel, 34).move(0, 4), commands["options"])


def draw_sides(canvas: Canvas, rect: FRect, race: Race, labels: list[str]) -> None:
    sides = [
        Command(label, (), partial(setattr, race, "side", side))
        for side, label in enumerate(labels)
    ]
    controls.segments(canvas, rect, sides, race.side)


def choose_solver(stage: Stage) -> None:
    race, level, options = stage.session.race, stage.session.play.level, []
    chosen = race.setup.options.solver
    for solver in SOLVERS:
        afresh = race.setup.changed(solver=solver, sims=None, depth=None)
        setup = race.setup if solver == chosen else afresh
        summary = solver_summary(setup.on(level)) + " Not installed." * bool(missing_extra(solver))
        options.append(
            Option(solver_name(solver), summary, partial(race.configure, race.side, setup))
        )
    Choice(stage, "Choose a solver", options, list(SOLVERS).index(chosen)).open()


class OptionsDialog(Dialog):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._race, self._level = self.session.race, self.session.play.level
        self.title = f"Options of {solver_name(self._race.setup.options.solver)}"
        # With room for the mixing that a second policy brings, so that the rows stay put.
        fullest = self._race.setup.changed(policy=("uniform", "uniform"))._replace(actions="steps")
        rows = len(parameters(fullest, self._level, self._race.own_policies))
        self.size = (380, 74 + (_ROW + 6) * rows)

    def commands(self) -> Commands:
        return {"close": Command("Close", ("escape", "return", "o"), self.close, "close")}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for parameter in parameters(self._race.setup, self._level, self._race.own_policies):
            _stepper(canvas, cut_top(body, _ROW, 6), self._race, parameter)


def _stepper(canvas: Canvas, row: FRect, race: Race, parameter: Parameter) -> None:
    def step(by: int) -> None:
        race.configure(race.side, parameter.stepped(by))

    controls.stepper(canvas, row, parameter.label, parameter.shown, step, parameter.explanation)
