"""Choosing a solver and watching it search, alone or in a race."""

import math
from collections.abc import Callable
from functools import partial

from pygame import FRect

from ...commands import Command
from ...model.play.motion import still
from ...model.search.fitness import Caveat, caveat
from ...model.search.inspection import Inspection
from ...model.search.race import PACES
from ...model.search.tour import STOPS
from ...views import bars, controls
from ...views.board.painter import ground_of
from ...views.canvas import Canvas
from ...views.layout import columns, cut_bottom, cut_right
from ..base import Commands, LevelScreen, Stage, paging_only
from ..menu import menu_button
from .lane import Lane
from .report import draw_report
from .setup import OptionsDialog, choose_solver, draw_setup
from .tour import draw_tour


class SolverScreen(LevelScreen):
    name = "Watching a search"
    figures_below = True
    mouse_help = (
        ("Click", "Choose a node of the tree"),
        ("Wheel", "Into a branch, or zoom"),
        ("Drag", "Pan when zoomed"),
        ("Hover", "Explain a number"),
    )

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._race = self.session.race
        self.lanes = [Lane(self.session, side) for side in range(2)]
        self._drawn: object = None

    def commands(self) -> Commands:
        race, tree = self._race, self.services.settings.tree
        possible = race.running or not (self.session.play.game.won or self._refused)
        toggle_tree = partial(self.services.toggle, "tree")
        return {
            "run": self._run(possible),
            "again": Command(
                "Search again",
                ("shift+space",),
                self._search_again,
                "restart",
                possible and bool(race.searches),
            ),
            "step": self._step(possible),
            "faster": Command("Faster", ("up",), partial(self._shift_pace, 1)),
            "slower": Command("Slower", ("down",), partial(self._shift_pace, -1)),
            **self._solution_commands(),
            "choose": Command(
                "Choose a solver", ("c",), partial(choose_solver, self.stage), "search"
            ),
            "options": Command("All options", ("o",), self._open_options, "settings"),
            "race": Command(
                "One solver alone" if race.paired and race.searches else "Race two solvers",
                ("r",),
                race.toggle_pairing,
            ),
            "side": Command("The other side", ("tab",), self._turn_side, "", self._has_sides),
            "tree": Command(
                "Hide the tree" if tree else "Show the tree", ("v",), toggle_tree, "tree"
            ),
            **self._tree_commands(),
            "back": self._back(),
            "tour": Command(
                "Take the tour", ("u",), self.session.start_tour, "hint", not self.session.tour
            ),
            **self.level_commands(),
        } | self._tour_commands()

    def level_commands(self) -> Commands:
        return paging_only(super().level_commands())

    def _tour_commands(self) -> Commands:
        if not (tour := self.session.tour):
            return {}
        onward = "Finish" if tour.place == len(STOPS) - 1 else "Next"
        unused = Command("", (), tour.end, enabled=False)
        return dict.fromkeys(("choose", "options", "race", "replay"), unused) | {
            "onward": Command(onward, ("return",), partial(tour.go_to, tour.place + 1)),
            "earlier": Command(
                "Back", ("backspace",), partial(tour.go_to, tour.place - 1), "", tour.place > 0
            ),
            "back": Command("End the tour", ("escape",), tour.end),
        }

    def _search_again(self) -> None:
        if tour := self.session.tour:
            tour.go_to(tour.place)
        else:
            self.session.solve()

    def advance(self, seconds: float) -> bool:
        race, drawn = self._race, self._drawn
        self._drawn = [
            (each.search.progress, each.node, each.search.fringe) for each in race.inspections
        ]
        shown = self.lanes[: len(race.searches)] if self.services.settings.tree else []
        return drawn != self._drawn or any(lane.tree.behind for lane in shown)

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        race, commands = self._race, self.commands()
        self.draw_header(canvas, area)
        self._draw_controls(canvas, panel, commands)
        if tour := self.session.tour:
            draw_tour(canvas, panel, tour, commands)
        if race.inspection is None:
            self._draw_position(canvas, area)
            controls.button(canvas, cut_bottom(panel, 30, 6), commands["tour"], "quiet")
            draw_setup(self.stage, canvas, panel, commands)
            return
        places = columns(area, len(race.inspections), 14)
        for side, name in enumerate(race.names):
            self.lanes[side].draw(canvas, places[side], race.inspections[side], name)
        draw_report(self.session, canvas, panel, race.inspection)

    def _draw_position(self, canvas: Canvas, area: FRect) -> None:
        play, palette = self.session.play, canvas.palette
        caveat = None if play.game.won else self._caveat
        bar = cut_bottom(area, bars.BAR_HEIGHT + 18 * bool(caveat), 10)
        if play.game.won:
            restart = Command("Restart", (), play.restart, "restart")
            detail = "There is nothing left to search for."
            bars.banner(canvas, bar, "tick", palette.accent, "Already won", detail, restart)
        elif caveat:
            icon, tint = ("warning", palette.danger) if caveat.fatal else ("info", palette.accent)
            bars.banner(canvas, bar, icon, tint, caveat.title, caveat.detail)
        else:
            keys = ("Space", "search from here"), ("N", "one step"), ("↑ ↓", "pace"), ("F1", "help")
            bars.legend(canvas, bar, *keys)
        painter = self.lanes[0].viewport.show(canvas, area, ground_of(play.level), play.camera)
        painter.paint_pose(still(play.level, play.game.state))

    def _draw_controls(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        race, row = self._race, cut_bottom(panel, 40, 8)
        if not race.searches:
            controls.button(canvas, cut_right(row, 100, 8), commands["step"])
            controls.button(canvas, row, commands["run"], "primary")
        elif self.session.tour:
            # Two buttons in a row have room for a word each.
            pair = (commands[name] for name in ("run", "step"))
            brief = (each._replace(label=each.label.partition(" ")[0]) for each in pair)
            controls.buttons(canvas, row, *brief, keyed=False)
        else:
            setting_up = [commands[name] for name in ("choose", "options", "race", "tour")]
            groups = [[commands["again"], commands["tree"]], setting_up]
            menu_button(self.stage, canvas, cut_right(row, 36, 6), "More", groups)
            if race.running:
                stop = Command("Stop", ("escape",) * (not self._chosen), race.cancel, "stop")
                for command in (stop, commands["step"]):
                    controls.icon_button(canvas, cut_right(row, 36, 6), command, "plain")
            else:
                change = Command("Change", (), race.clear)
                controls.button(canvas, cut_right(row, 76, 6), change)
            main = "replay" if commands["replay"].enabled and not race.running else "run"
            controls.button(canvas, row, commands[main], "primary", keyed=False)
        pace = "full speed" if race.pace == math.inf else f"{race.pace:,.0f} a second"
        place = cut_bottom(panel, 44, 4)
        controls.scale(canvas, place, "Pace", pace, PACES, race.pace, race.set_pace)

    @property
    def _caveat(self) -> Caveat | None:
        """The gravest."""
        found = filter(
            None, (caveat(self.session.play.level, each) for each in self._race.entrants)
        )
        return max(found, key=lambda each: each.fatal, default=None)

    @property
    def _refused(self) -> bool:
        return (found := self._caveat) is not None and found.fatal

    @property
    def _chosen(self) -> bool:
        return self._race.inspection is not None and self._race.inspection.chosen is not None

    def _run(self, possible: bool) -> Command:
        race, keys = self._race, ("space", "p")
        if race.paused:
            return Command("Resume", keys, race.resume, "play")
        if race.running:
            return Command("Pause", keys, race.pause, "pause", race.pausable)
        if any(each.is_walking for each in race.inspections):
            return Command("Pause", keys, partial(self._on_each, Inspection.stop_walking), "pause")
        if any(each.solution for each in race.searches):
            walk = partial(self._on_each, Inspection.walk_solution)
            return Command("Walk the solution", keys, walk, "play")
        if race.searches:
            return Command("Search again", ("space",), self._search_again, "play", possible)
        return Command("Search", ("space", "return"), self.session.solve, "play", possible)

    def _back(self) -> Command:
        race = self._race
        if race.inspection and self._chosen:
            return Command("Let go of the node", ("escape",), partial(race.inspection.choose, None))
        if race.running:
            return Command("Stop", ("escape",), race.cancel)
        return Command("Back to the game", ("escape",), partial(self.session.go, "play"))

    def _solution_commands(self) -> Commands:
        if (inspection := self._race.inspection) is None:
            return {}
        # The side that the panel is about, or else the other.
        ends = ((each, each.result) for each in (inspection.search, *self._race.searches))
        found = [each for each, result in ends if result and result.solution is not None]
        search, solved = found[0] if found else inspection.search, bool(found)
        replay = partial(self.session.replay_search, search)
        return {"replay": Command("Replay", ("return",), replay, "play", solved)}

    def _tree_commands(self) -> Commands:
        inspection = self._race.inspection

        def command(label: str, key: str, move: Callable[[Inspection], object]) -> Command:
            possible = inspection is not None and inspection.node is not None
            return Command(
                label, (key,), lambda: inspection and move(inspection), "", possible, True
            )

        return {
            "parent": command("Parent", "shift+left", Inspection.climb),
            "child": command("Child", "shift+right", Inspection.descend),
            "elder": command("Branch above", "shift+up", lambda each: each.sidestep(-1)),
            "younger": command("Branch below", "shift+down", lambda each: each.sidestep(1)),
        }

    def _step(self, possible: bool) -> Command:
        race, keys = self._race, ("n", "right", ".")
        if race.running:
            return Command("Step", keys, race.step, "last", race.pausable, True)
        if any(each.solution for each in race.searches):
            onward = partial(self._on_each, Inspection.step_along_solution)
            has_more = any(each.next_on_solution for each in race.inspections)
            return Command("Step along the solution", keys, onward, "last", has_more, True)
        # It does not repeat: a held key must not run past the end into a new search.
        is_stopped = all(
            each.result and each.result.status == "cancelled" for each in race.searches
        )
        has_nodes = any(each.options.solver != "lama" for each in race.entrants)
        return Command(
            "Step", keys, self._start_paused, "last", possible and is_stopped and has_nodes
        )

    def _start_paused(self) -> None:
        game = self.session.play.game
        self._race.start(game.level, game.position, paused=True)

    def _on_each(self, act: Callable[[Inspection], None]) -> None:
        for inspection in self._race.inspections:
            act(inspection)

    @property
    def _has_sides(self) -> bool:
        return len(self._race.searches or self._race.entrants) > 1

    def _turn_side(self) -> None:
        self._race.side = 1 - self._race.side

    def _shift_pace(self, by: int) -> None:
        index = PACES.index(self._race.pace) + by
        self._race.set_pace(PACES[min(max(index, 0), len(PACES) - 1)])

    def _open_options(self) -> None:
        OptionsDialog(self.stage).open()
