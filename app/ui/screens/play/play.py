"""Playing a level."""

from functools import partial

import pygame
from pygame import FRect

from app.levels.collection import Entry
from app.levels.formats.writers import to_sok
from app.levels.level import DOWN, LEFT, RIGHT, UP
from app.levels.library.catalog import BUNDLED
from app.levels.lurd import play as play_steps
from app.ui.art import sprites
from app.ui.commands import Command
from app.ui.model.library import import_export
from app.ui.model.play.motion import point
from app.ui.model.play.routes import walk
from app.ui.model.wording import counted, score
from app.ui.screens.base import Commands, LevelScreen, Stage
from app.ui.screens.help import setting_commands
from app.ui.screens.prompts import Choice, Option
from app.ui.views import bars, controls
from app.ui.views.board import celebration
from app.ui.views.board.painter import Painter, ground_of
from app.ui.views.board.viewport import Viewport
from app.ui.views.canvas import Canvas, Pixel
from app.ui.views.layout import cut_bottom, cut_top

_STEPS = {UP: ("up", "w"), DOWN: ("down", "s"), LEFT: ("left", "a"), RIGHT: ("right", "d")}


class PlayScreen(LevelScreen):
    name = "Playing"
    mouse_help = (
        ("Click", "Walk to a square"),
        ("Click", "See where a box can go"),
        ("Drag", "Push a box there"),
        ("Wheel", "Zoom"),
        ("Drag", "Pan when zoomed"),
        ("Drop", "Open a file"),
    )

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._viewport = Viewport()
        self._holding_box = False

    def commands(self) -> Commands:
        session, play = self.session, self.session.play
        game, fatal = play.game, play.coach.fatal
        steps = {
            keys[0]: Command(f"Step {keys[0]}", keys, partial(play.step, direction), repeats=True)
            for direction, keys in _STEPS.items()
        }
        undo_keys, redo_keys = ("z", "ctrl+z", "u", "backspace"), ("y", "ctrl+y", "ctrl+shift+z")
        shortenable = bool(game.position.moves if game.won else play.own_best)
        shortening = self.services.jobs.busy("shorten")
        return {
            **steps,
            "undo": Command("Undo", undo_keys, play.undo, "undo", game.can_undo, True),
            "redo": Command("Redo", redo_keys, play.redo, "redo", game.can_redo, True),
            "restart": Command("Restart", ("r",), play.restart, "restart", game.position.moves > 0),
            "hint": Command("Hint", ("h",), play.coach.ask_hint, "hint", not game.won),
            "rescue": Command(
                "Back to safety", ("b",), play.rescue, "", bool(fatal and fatal.moves)
            ),
            "solve": Command(
                "Solve from here", ("space",), partial(session.solve, True), "play", not game.won
            ),
            "replay": Command("Replay", ("v",), self._choose_replay, "", bool(self._replays())),
            "shorten": Command(
                "Shorten",
                ("o",),
                partial(import_export.shorten, session),
                enabled=shortenable and not shortening,
            ),
            "copy": Command("Copy level", ("ctrl+c",), self._copy_level),
            "moves": Command(
                "Copy moves", ("ctrl+shift+c",), self._copy_moves, enabled=game.position.moves > 0
            ),
            "onward": Command("Continue", ("return",), partial(session.turn, 1), enabled=game.won),
            "deselect": Command("Put away a hint", ("escape",), self._put_away),
            **self.level_commands(),
        }

    def advance(self, seconds: float) -> bool:
        return self.session.play.advance(seconds) | self.session.play.coach.note.changed()

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        commands = self.commands()
        self.draw_header(canvas, area)
        self._draw_status(canvas, cut_bottom(area, bars.BAR_HEIGHT, 10), commands)
        self._draw_board(canvas, area)
        self._draw_panel(canvas, panel, commands)

    def _draw_board(self, canvas: Canvas, area: FRect) -> None:
        play = self.session.play
        painter = self._viewport.show(
            canvas, area, ground_of(play.level), play.camera, self._press, release=self._release
        )
        settled = not play.motion.moving
        if play.selection:
            self._draw_routes(painter, self._viewport.local(canvas.pointer))
        elif play.coach.hint and settled:
            self._draw_walk_to_hint(painter)
        cheer = celebration.jump(play.celebration or 0) if play.game.won and settled else None
        painter.paint_pose(play.motion.pose, cheer=cheer)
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
            painter.stamp(sprites.glow(tile, palette.crate, 0.4), play.selection.trail(target))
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
        if play.selection:
            painter.stamp(sprites.frame(tile, palette.text), [play.selection.box])
        elif hint := coach.hint:
            painter.stamp(sprites.frame(tile, palette.text), [hint.box])
            painter.paint_arrows(hint.box, [way == hint.direction for way in range(4)])
        elif coach.arrows:
            painter.paint_arrows(state.player, coach.arrows)
        for box in coach.culprits if coach.lost else ():
            x, y = point(box, play.level.width)
            painter.place(sprites.alert(max(tile // 2, 8), palette), (x + 0.3, y - 0.33))

    def _draw_status(self, canvas: Canvas, bar: FRect, commands: Commands) -> None:
        play, palette, coach = self.session.play, canvas.palette, self.session.play.coach
        if self.services.jobs.busy("shorten"):
            detail = "On its first run the optimiser is prepared, which takes a while."
            bars.banner(canvas, bar, "search", palette.accent, "Shortening your solution…", detail)
        elif play.game.won:
            title = "A new personal best!" if play.new_best else "Solved!"
            if play.game.position.assisted:
                title = "Solved, with help"
            onward = commands["onward"] if self.session.source else None
            bars.banner(canvas, bar, "tick", palette.accent, title, self._verdict(), onward)
        elif coach.lost and coach.fatal and coach.fatal.moves:
            detail, back = f"It was lost at move {coach.fatal.moves:,}.", commands["rescue"]
            bars.banner(canvas, bar, "warning", palette.danger, "This can't be won", detail, back)
        elif coach.lost:
            detail = "It is lost from the very start."
            bars.banner(canvas, bar, "warning", palette.danger, "This level can't be won", detail)
        elif coach.thinking:
            detail = coach.note.text or "Move on, or press Esc, to stop."
            bars.banner(canvas, bar, "hint", palette.accent, "Looking for a hint…", detail)
        elif coach.hint and not play.selection:
            title = f"Push the marked box {_STEPS[coach.hint.direction][0]}"
            bars.banner(canvas, bar, "hint", palette.accent, title, "A win lies this way.")
        elif play.selection:
            what = (
                "a dot to push the box there" if play.selection.targets else "elsewhere: it's stuck"
            )
            bars.legend(canvas, bar, ("Click", what), ("Esc", "let go"))
        elif (self.session.place.spec, self.session.place.number) == (BUNDLED[0], 1):
            detail = "Move with the arrows or W A S D, or click. F1 lists every key."
            bars.banner(canvas, bar, "info", palette.accent, "Push the box onto the goal", detail)
        else:
            keys = ("← ↑ ↓ →", "or"), ("W A S D", "move"), ("Click", "walk or push"), ("F1", "help")
            bars.legend(canvas, bar, *keys)

    def _verdict(self) -> str:
        moves, optimal = self.session.play.game.position.moves, self.session.play.coach.optimal
        if optimal is None:
            return f"{counted(moves, 'move')}."
        if len(optimal) == moves:
            return f"{counted(moves, 'move')}: the fewest possible."
        return f"{counted(moves, 'move')}. The fewest possible is {len(optimal):,}."

    def _draw_panel(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        play = self.session.play
        position, goals = play.game.position, play.level.goals
        controls.counters(
            canvas, cut_top(panel, 68, 10), moves=position.moves, pushes=position.pushes
        )
        for label, value in (
            ("Boxes on goals", f"{len(position.state.boxes & goals)} of {len(goals)}"),
            ("Your best", "–" if play.own_best is None else score(play.own_best)),
            ("Solver's best", "–" if play.solver_best is None else score(play.solver_best)),
        ):
            controls.fact(canvas, cut_top(panel, 24), label, value)
        cut_top(panel, 12)
        for first, second in (("undo", "redo"), ("restart", "hint")):
            controls.buttons(canvas, cut_top(panel, 40, 8), commands[first], commands[second])
        controls.button(canvas, cut_top(panel, 40, 12), commands["solve"])
        arrows, tip = setting_commands(self.stage)["arrows"], "Which steps the network favours."
        controls.switch(canvas, cut_top(panel, 30), arrows, self.services.settings.arrows, tip)
        controls.buttons(
            canvas, cut_bottom(panel, 34, 8), commands["copy"], commands["moves"], keyed=False
        )
        controls.buttons(canvas, cut_bottom(panel, 34), commands["replay"], commands["shorten"])

    def _press(self, at: Pixel, button: int) -> bool:
        play = self.session.play
        square = play.camera.square_at(*at)
        self._holding_box = button == pygame.BUTTON_LEFT and square in play.game.state.boxes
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

    def _replays(self) -> list[Option]:
        session, play = self.session, self.session.play
        lines = {
            "Your best": play.own_best,
            "Solver's best": play.solver_best,
            "Fewest moves": play.coach.optimal,
            "From the level's file": min(session.entry.solutions, key=len, default=None),
        }
        replay = partial(session.replay, origin=play.game.start)
        return [
            Option(title, score(lurd), partial(replay, title, lurd=lurd, own=lurd == play.own_best))
            for title, lurd in lines.items()
            if lurd
        ]

    def _choose_replay(self) -> None:
        options = self._replays()
        if len(options) == 1:
            options[0].run()
        else:
            Choice(self.stage, "Replay a solution", options).open()

    def _copy_level(self) -> None:
        self.stage.copy(to_sok([Entry.of(self.session.play.level)]), "the level")

    def _copy_moves(self) -> None:
        self.stage.copy(self.session.play.game.position.lurd, "your moves")
