"""Choosing a solver and watching it search, alone or in a race."""

import math
from dataclasses import replace
from functools import partial

from pygame import FRect

from app.solver.options import SOLVERS
from app.ui.commands import Command
from app.ui.model.play.motion import still
from app.ui.model.search.parameters import Parameter, parameters, solver_name, solver_summary
from app.ui.model.search.race import PACES
from app.ui.model.search.search import Search
from app.ui.screens.base import Commands, LevelScreen, Stage
from app.ui.screens.prompts import Choice, Option
from app.ui.views import bars, controls
from app.ui.views.board.painter import ground_of
from app.ui.views.board.viewport import Viewport
from app.ui.views.canvas import Canvas
from app.ui.views.layout import columns, cut_bottom, cut_right, cut_top
from app.ui.views.search.gauges import cut_card, gauges, search_key


class SolverScreen(LevelScreen):
    name = "Watching a search"
    mouse_help = (("Hover", "Explain a parameter"), ("Wheel", "Zoom"), ("Drag", "Pan when zoomed"))

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._lab = self.session.lab
        self._viewports = [Viewport("board"), Viewport("second board")]
        self._edited = 0
        self._drawn: object = None

    @property
    def _slot(self) -> int:
        return self._edited if self._lab.race else 0

    def commands(self) -> Commands:
        session, lab = self.session, self._lab
        possible = lab.running or not session.play.game.won
        start = Command("Search", ("space", "return"), session.solve, "play", possible)
        cancel = Command("Cancel", ("escape", "space"), lab.cancel, "close")
        back = Command("Back to the game", ("escape",), partial(session.go, "play"))
        return {
            "run": cancel if lab.running else start,
            "step": Command("Step", ("right", "."), self._step, "last", possible, True),
            "faster": Command("Faster", ("up",), partial(self._shift_pace, 1)),
            "slower": Command("Slower", ("down",), partial(self._shift_pace, -1)),
            "choose": Command("Choose a solver", ("c",), self._choose),
            "race": Command("Race two solvers", ("r",), lab.toggle_race),
            "back": back,
            **self.level_commands(),
        }

    def advance(self, seconds: float) -> bool:
        """A search that waits for its next step needs only its clock redrawn."""
        drawn = self._drawn
        self._drawn = [(s.progress, s.ghost, int(s.seconds * 4)) for s in self._lab.searches]
        return drawn != self._drawn

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        self.draw_header(canvas, area)
        searches = self._lab.searches
        if searches:
            for index, lane in enumerate(columns(area, len(searches), 14)):
                self._draw_search(canvas, lane, self._viewports[index], searches[index])
        else:
            self._draw_position(canvas, area)
        self._draw_panel(canvas, panel, self.commands())

    def _draw_position(self, canvas: Canvas, area: FRect) -> None:
        play, bar = self.session.play, cut_bottom(area, bars.BAR_HEIGHT, 10)
        if play.game.won:
            restart = Command("Restart", (), play.restart, "restart")
            detail = "There is nothing left to search for."
            bars.banner(canvas, bar, "tick", canvas.palette.accent, "Already won", detail, restart)
        else:
            keys = ("Space", "search from here"), ("→", "one step"), ("↑ ↓", "pace"), ("F1", "help")
            bars.legend(canvas, bar, *keys)
        painter = self._viewports[0].show(canvas, area, ground_of(play.level), play.camera)
        painter.paint_pose(still(play.level, play.game.state))

    def _draw_search(self, canvas: Canvas, lane: FRect, viewport: Viewport, search: Search) -> None:
        gauges(canvas, cut_card(lane), search)
        level, ghost = search.level, search.ghost
        painter = viewport.show(canvas, lane, ground_of(level), self.session.play.camera)
        painter.paint_heat(dict(search.visits))
        if search.result:
            painter.paint_pose(still(level, level.start))
            return
        painter.paint_pose(still(level, ghost.state), ghost=True)
        if ghost.arrows:
            painter.paint_arrows(ghost.state.player, ghost.arrows)

    def _draw_panel(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        lab, row = self._lab, cut_bottom(panel, 40, 8)
        controls.button(canvas, cut_right(row, 100, 8), commands["step"])
        controls.button(canvas, row, commands["run"], "primary")
        pace = {0: "step by step", math.inf: "full speed"}.get(lab.pace, f"{lab.pace:,} a second")
        controls.scale(
            canvas, cut_bottom(panel, 44, 6), "Pace", pace, PACES, lab.pace, lab.set_pace
        )
        if lab.searches:
            self._draw_runners(canvas, panel)
        else:
            self._draw_setup(canvas, panel, commands)

    def _draw_setup(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        lab, options = self._lab, self._lab.setups[self._slot]
        controls.switch(canvas, cut_top(panel, 28, 8), commands["race"], lab.race)
        if lab.race:
            sides = [
                Command(f"{side} solver", (), partial(setattr, self, "_edited", slot))
                for slot, side in enumerate(("Left", "Right"))
            ]
            controls.segments(canvas, cut_top(panel, 34, 8), sides, self._slot)
        choose = commands["choose"]._replace(label=solver_name(options.solver), icon="down")
        controls.button(canvas, cut_top(panel, 38, 6), choose)
        canvas.paragraph(cut_top(panel, 38, 6), solver_summary(options.solver), 12.5)
        for parameter in parameters(options.solver):
            row, step = cut_top(panel, 28, 4), partial(self._adjust, parameter)
            shown = parameter.shown(options)
            controls.stepper(canvas, row, parameter.label, shown, step, parameter.explanation)

    def _draw_runners(self, canvas: Canvas, panel: FRect) -> None:
        lab = self._lab
        sides = (" left", " right") if len(lab.searches) > 1 else ("",)
        for side, search in zip(sides, lab.searches, strict=True):
            solver, heading = (search.result or search.options).solver, cut_top(panel, 24)
            if len(sides) > 1 and search is lab.winner:
                note = cut_right(heading, 100)
                canvas.text(note, "Finished first", 12.5, canvas.palette.accent, True, "right")
            canvas.text(heading, solver_name(solver), 15, bold=True)
            waiting = "" if search.result else search.progress.note
            canvas.paragraph(cut_top(panel, 38, 4), waiting or solver_summary(solver), 12.5)
            for parameter in parameters(solver) if len(sides) == 1 else ():
                shown = parameter.shown(search.options)
                controls.fact(canvas, cut_top(panel, 22), parameter.label, shown)
            if search.result and search.result.solution is not None:
                watch = partial(self.session.replay_search, search)
                replay = Command(f"Replay{side}", (), watch, "play")
                controls.button(canvas, cut_top(panel, 36, 10).inflate(0, -4), replay)
        if not lab.running:
            change = Command("Change solver", (), lab.clear, "settings")
            controls.button(canvas, cut_bottom(panel, 40, 4).inflate(0, -6).move(0, -3), change)
        if panel.height >= 96:
            search_key(canvas, cut_bottom(panel, 96))

    def _step(self) -> None:
        if self._lab.running:
            self._lab.step()
        else:
            self._lab.set_pace(0)
            self.session.solve()

    def _shift_pace(self, by: int) -> None:
        index = PACES.index(self._lab.pace) + by
        self._lab.set_pace(PACES[min(max(index, 0), len(PACES) - 1)])

    def _adjust(self, parameter: Parameter, by: int) -> None:
        self._lab.configure(self._slot, parameter.stepped(self._lab.setups[self._slot], by))

    def _choose(self) -> None:
        slot, setup = self._slot, self._lab.setups[self._slot]
        options = [
            Option(
                solver_name(solver),
                solver_summary(solver),
                partial(
                    self._lab.configure, slot, replace(setup, solver=solver, sims=None, depth=None)
                ),
            )
            for solver in SOLVERS
        ]
        Choice(self.stage, "Choose a solver", options, list(SOLVERS).index(setup.solver)).open()
