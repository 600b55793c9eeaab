"""Playing a level."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import pygame
from pygame import FRect

from ....levels.collection import Entry
from ....levels.formats.writers import to_sok
from ....levels.level import DIRECTIONS
from ....levels.lurd import play as play_steps
from ... import clipboard
from ...art import sprites
from ...art.palette import INK, Palette, mix
from ...commands import Command, unshadowed
from ...model.play import pasted_moves
from ...model.play.game import Position
from ...model.play.motion import point
from ...model.play.routes import walk
from ...model.wording import DIRECTION_NAMES, score
from ...views import bars, controls
from ...views.board import celebration
from ...views.board.painter import Painter, ground_of
from ...views.board.viewport import Viewport
from ...views.canvas import Canvas, Pixel
from ...views.layout import cut_bottom, cut_left, cut_right, cut_top
from ..base import Commands, Stage
from ..library.about import AboutLevel
from ..library.shelves import microban_offer
from ..menu import menu_button
from ..settings import setting_commands
from .positions import PositionScreen
from .saved import SnapshotsDialog, SolutionsDialog
from .shorten import ShortenDialog
from .status import draw_status, letter_keys

_STEP_PLACES = ("@w", "@s", "@a", "@d")
"""Indexed by Direction."""
_MENU = (
    ("reverse", "shorten", "arrows"),
    ("rotate", "mirror", "upright"),
    ("copy", "position", "moves", "go on"),
    ("edit", "about"),
)


@lru_cache(maxsize=2)
def _for_reverse(palette: Palette) -> Palette:
    """Its marks are not the level's goals, so they have another colour."""
    return replace(palette, goal=palette.reverse, crate_home=mix(palette.reverse, INK, 0.1))


class PlayScreen(PositionScreen):
    name = "Playing"
    mouse_help = (
        ("Click", "Walk to a square"),
        ("Click", "See where a box can go"),
        ("Drag", "Push a box there"),
        ("Right click", "Undo"),
        ("Wheel", "Zoom"),
        ("Drag", "Pan when zoomed"),
        ("Drop", "Open or import a file"),
    )

    def __init__(self, stage: Stage, edit: Callable[[Entry], object]) -> None:
        super().__init__(stage, edit)
        self._viewport = Viewport()
        self._holding_box = False
        self._standing: str | None = None

    @property
    def position(self) -> Position:
        return self.session.play.shown.position

    def commands(self) -> Commands:
        steps = self._step_commands()
        others = self._history_commands() | self._tool_commands() | self.level_commands()
        return steps | unshadowed(others, steps)

    def key_help(self) -> list[tuple[str, list[str]]]:
        commands = self.commands()
        steps = [("Move", ["← ↑ ↓ →"]), ("Or move with", [letter_keys(commands)])]
        pulls = [("Pull", ["Shift", "← ↑ ↓ →"])] * self.session.play.in_reverse
        rest = [row for row in super().key_help() if not row[0].startswith(("Step ", "Pull "))]
        return steps + pulls + rest

    def _step_commands(self) -> Commands:
        play, commands = self.session.play, {}
        for seen, name, place in zip(DIRECTIONS, DIRECTION_NAMES, _STEP_PLACES, strict=True):
            step = partial(play.step, play.camera.symmetry.inverse.direction(seen))
            commands[name] = Command(f"Step {name}", (name, place), step, repeats=True)
            if play.in_reverse:
                keys, pull = (f"shift+{name}", f"shift+{place}"), partial(step, pull=True)
                commands[f"pull {name}"] = Command(f"Pull {name}", keys, pull, repeats=True)
        if play.in_reverse:
            unpulled = not play.reverse.position.pushes
            commands["area"] = Command("Start elsewhere", ("tab",), play.next_area, "", unpulled)
        return commands

    def _history_commands(self) -> Commands:
        play = self.session.play
        game, end, push = play.shown, play.shown.last.moves, "pull" if play.in_reverse else "push"
        begun, more = game.position.moves > 0, game.position.moves < end
        undo_keys, redo_keys = ("z", "u", "ctrl+z", "backspace"), ("y", "ctrl+y", "ctrl+shift+z")
        return {
            "undo": Command("Undo", undo_keys, play.undo, "undo", game.can_undo, True),
            "redo": Command("Redo", redo_keys, play.redo, "redo", game.can_redo, True),
            "first": Command("To the start", ("home",), partial(play.seek, 0), "first", begun),
            "undo push": Command(
                f"Undo a {push}", ("shift+z", ","), play.undo_push, "rewind", begun, True
            ),
            "redo push": Command(
                f"Redo a {push}", ("shift+y", "."), play.redo_push, "onward", more, True
            ),
            "last": Command("To the end", ("end",), partial(play.seek, end), "last", more),
            "restart": Command("Restart", ("r", "delete"), play.restart, "restart", begun),
        }

    def _tool_commands(self) -> Commands:
        session, play, stage = self.session, self.session.play, self.stage
        forward, won, fatal = not play.in_reverse, play.game.won, play.coach.fatal
        unsolved, rescuable = forward and not won, forward and bool(fatal and fatal.moves)
        shortenable = session.can_shorten and bool(
            (won and play.game.position.moves) or play.own_best or play.solver_best
        )
        moved = forward and play.game.position.moves > 0
        turn_back = partial(play.set_reverse, forward)
        return {
            "hint": Command("Hint", ("h",), play.coach.ask_hint, "hint", unsolved),
            "rescue": Command(
                "Back to safety" if play.coach.is_safe_before else "Go back",
                ("b",),
                play.rescue,
                "",
                rescuable,
            ),
            "solve": Command(
                "Solve from here", ("space",), partial(session.solve, True), "play", unsolved
            ),
            "solutions": Command("Solutions", ("v",), lambda: SolutionsDialog(stage).open()),
            "snapshots": Command(
                "Snapshots", ("k", "ctrl+s"), lambda: SnapshotsDialog(stage).open()
            ),
            "shorten": Command("Shorten…", ("o",), self._shorten, "shorten", shortenable),
            "reverse": Command(
                "Play in reverse" if forward else "Play forwards", ("x",), turn_back, "reverse"
            ),
            "about": Command("About this level", (), self._about, "comment"),
            "copy": Command("Copy level", ("ctrl+c",), self._copy_level, "copy"),
            "moves": Command("Copy moves", ("ctrl+shift+c",), self._copy_moves, "copy", moved),
            "go on": Command("Paste moves here", ("ctrl+shift+v",), self._go_on, "paste", unsolved),
            "onward": Command("Continue", ("return",), partial(session.turn, 1), enabled=won),
            "deselect": Command("Put away a hint", ("escape",), self._put_away),
        }

    def advance(self, seconds: float) -> bool:
        play, shortening, before = self.session.play, self.session.shortening, self._standing
        self._standing = shortening.standing if shortening else None
        return play.advance(seconds) | play.coach.note.changed() | (before != self._standing)

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        commands = self.commands()
        self.draw_header(canvas, area)
        bar = cut_bottom(area, bars.BAR_HEIGHT, 10)
        draw_status(canvas, bar, self.session, commands)
        self._draw_board(canvas, area)
        self._draw_panel(canvas, panel, commands)

    def _draw_board(self, canvas: Canvas, area: FRect) -> None:
        play = self.session.play
        ground, palette = ground_of(play.level), canvas.palette
        if play.in_reverse:
            ground = ground._replace(goals=play.game.state.boxes | play.level.scenery_goals)
            palette = _for_reverse(palette)
        painter = self._viewport.show(
            canvas,
            area,
            ground,
            play.camera,
            self._press,
            release=self._release,
            right_click=self._take_back,
            palette=palette,
        )
        settled = not (play.motion.moving or play.in_reverse)
        if play.in_reverse and play.game.state.player != play.reverse.state.player:
            painter.paint_absent_player(play.game.state.player)
        if play.selection:
            self._draw_routes(painter, self._viewport.local(canvas.pointer))
        elif play.coach.hint and settled:
            self._draw_walk_to_hint(painter)
        if settled and play.coach.lost and play.coach.loss:
            painter.stamp(sprites.frame(painter.tile, palette.danger), play.coach.loss.squares)
        cheer = celebration.jump(play.celebration or 0) if play.game.won and settled else None
        painter.paint_pose(play.motion.pose, cheer=cheer)
        if play.in_reverse and play.game.state.player in play.motion.pose.resting:
            painter.paint_covered_player(play.game.state.player)
        if play.selection and not play.motion.moving:
            painter.stamp(sprites.frame(painter.tile, painter.palette.text), [play.selection.box])
        if settled:
            self._draw_marks(painter)
        if play.celebration:
            celebration.confetti(painter, play.celebration)

    def _draw_routes(self, painter: Painter, pointer: Pixel) -> None:
        play, palette, tile = self.session.play, painter.palette, painter.tile
        assert play.selection
        painter.stamp(sprites.dot(tile, palette.crate, 0.09), play.selection.targets)
        target = play.camera.square_at(*pointer)
        if target is not None and target in play.selection.targets:
            painter.stamp(sprites.glow(tile, palette.crate), play.selection.trail(target))
            painter.paint_boxes(frozenset([target]), ghost=True)

    def _draw_walk_to_hint(self, painter: Painter) -> None:
        play, hint = self.session.play, self.session.play.coach.hint
        assert hint
        level = play.level.starting_at(play.game.state)
        steps = walk(level, level.start, hint.box - level.offsets[hint.direction]) or []
        trail = [state.player for _, state in play_steps(level, steps)]
        painter.stamp(sprites.dot(painter.tile, painter.palette.text, 0.06), trail)

    def _draw_marks(self, painter: Painter) -> None:
        play, palette, tile = self.session.play, painter.palette, painter.tile
        coach, state = play.coach, play.game.state
        if not play.selection and (hint := coach.hint):
            painter.stamp(sprites.frame(tile, palette.text), [hint.box])
            painter.paint_arrows(hint.box, [way == hint.direction for way in range(4)])
        elif coach.arrows and not play.selection:
            painter.paint_arrows(state.player, coach.arrows)
        for box in coach.culprits if coach.lost else ():
            alert = sprites.alert(max(tile // 2, 8), palette)
            painter.place(alert, point(box, play.level.width), (0.3, -0.33))

    def _draw_panel(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        self._draw_score(canvas, panel)
        self._draw_history(canvas, panel, commands)
        for first, second in (("undo", "redo"), ("restart", "hint")):
            controls.buttons(canvas, cut_top(panel, 40, 8), commands[first], commands[second])
        controls.button(
            canvas,
            cut_top(panel, 40),
            commands["reverse" if self.session.play.in_reverse else "solve"],
        )
        arrows = setting_commands(self.stage)["arrows"]
        commands = commands | {
            "arrows": arrows._replace(icon="tick" * self.services.settings.arrows)
        }
        groups = [[commands[name] for name in group] for group in _MENU]
        row = cut_bottom(panel, 34, 8)
        if offer := microban_offer(self.stage):
            controls.button(canvas, cut_left(row, 144, 8), offer, "quiet")
        menu_button(self.stage, canvas, row, "More", groups)
        controls.buttons(
            canvas, cut_bottom(panel, 34), commands["solutions"], commands["snapshots"]
        )

    def _draw_score(self, canvas: Canvas, panel: FRect) -> None:
        play, position = self.session.play, self.session.play.shown.position
        counts = {
            "moves": position.moves,
            "pulls" if play.in_reverse else "pushes": position.pushes,
        }
        controls.counters(canvas, cut_top(panel, 68, 10), **counts)
        goals = play.game.state.boxes if play.in_reverse else play.level.goals
        placed = f"{len(position.state.boxes & goals)} of {len(goals)}"
        for label, value in (
            ("Boxes on marks" if play.in_reverse else "Boxes on goals", placed),
            ("Your best", "–" if play.own_best is None else score(play.own_best)),
            ("Solver's best", "–" if play.solver_best is None else score(play.solver_best)),
        ):
            controls.fact(canvas, cut_top(panel, 24), label, value)
        cut_top(panel, 10)

    def _draw_history(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        play, row = self.session.play, cut_top(panel, 28)
        moves, end = play.shown.position.moves, play.shown.last.moves
        for name in ("last", "redo push", "undo push", "first"):
            controls.icon_button(canvas, cut_right(row, 28), commands[name])
        canvas.text(row, f"Move {moves:,} of {end:,}", 13, canvas.palette.muted)
        controls.slider(canvas, cut_top(panel, 24, 10), "history", moves, end, play.seek)

    def _press(self, at: Pixel, button: int) -> bool:
        play = self.session.play
        square = play.camera.square_at(*at)
        self._holding_box = button == pygame.BUTTON_LEFT and square in play.shown.state.boxes
        if self._holding_box:
            play.click(square)
        return self._holding_box

    def _release(self, at: Pixel) -> None:
        play = self.session.play
        square = play.camera.square_at(*at)
        if not self._holding_box or (play.selection and square in play.selection.targets):
            play.click(square)

    def _put_away(self) -> None:
        self.session.play.selection = None
        self.session.play.coach.drop_hint()

    def _take_back(self) -> None:
        if self.session.play.selection:
            self.session.play.selection = None
        else:
            self.session.play.undo()

    def _shorten(self) -> None:
        """The win in view, or else the best of the player's solutions, or else of the solver's."""
        play = self.session.play
        saved = self.services.store.solutions(play.level)
        own = [each for each in saved if each.author == "player"]
        lines = [play.game.position.lurd] if play.game.won else [each.lurd for each in own or saved]
        if lines:
            ShortenDialog(self.stage, lines).open()

    def _about(self) -> None:
        AboutLevel(self.stage, self.session.entry, self.session.source).open()

    def _copy_level(self) -> None:
        self.stage.copy_unturned(to_sok([Entry.of(self.session.play.level)]), "the level")

    def _go_on(self) -> None:
        pasted_moves.go_on(self.session, clipboard.pasted())

    def _copy_moves(self) -> None:
        self.stage.copy_moves(self.session.play.game.position.lurd)
