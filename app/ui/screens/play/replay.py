"""Playing a line of moves back."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from ....levels.collection import Entry
from ....levels.first_push import is_won
from ....wording import counted
from ...commands import Command
from ...model.play.game import Position
from ...model.play.playback import SPEEDS, Playback
from ...model.search.parameters import solver_name
from ...model.wording import score
from ...views import bars, controls
from ...views.board.painter import ground_of
from ...views.board.viewport import Viewport
from ...views.canvas import Canvas
from ...views.kept import Kept
from ...views.layout import columns, cut_bottom, cut_top
from ...views.search.gauges import cut_card, gauges
from ..base import Commands, Stage, paging_only
from .positions import PositionScreen
from .shorten import ShortenDialog


class ReplayScreen(PositionScreen):
    name = "Playback"
    figures_below = True
    mouse_help = (
        ("Drag", "Scrub through the moves"),
        ("Wheel", "Zoom"),
        ("Drag", "Pan when zoomed"),
    )

    def __init__(self, stage: Stage, edit: Callable[[Entry], object]) -> None:
        super().__init__(stage, edit)
        self._viewport, self._chart = Viewport(), Kept()

    @property
    def _playback(self) -> Playback:
        assert self.session.playback
        return self.session.playback

    @property
    def position(self) -> Position:
        return self._playback.position

    def commands(self) -> Commands:
        session, playback = self.session, self._playback
        verb, begun, more = (
            "Pause" if playback.playing else "Resume",
            playback.cursor > 0,
            not playback.at_end,
        )
        to_end = partial(playback.seek, len(playback.lurd))
        wins = is_won(session.play.level, playback.line[-1].state, playback.line[-1].pushes)
        # A search's solution answers to the Solver tab's keys.
        pause, onward = (("p",), ("n",)) if playback.search else ((), ())
        return {
            "first": Command("To the start", ("home",), partial(playback.seek, 0), "first", begun),
            "back": Command(
                "Step back", ("left",), partial(playback.step, -1), "left", begun, True
            ),
            "toggle": Command(
                verb, ("space", *pause), playback.toggle, "pause" if playback.playing else "play"
            ),
            "forward": Command(
                "Step on", ("right", *onward), partial(playback.step, 1), "right", more, True
            ),
            "last": Command("To the end", ("end",), to_end, "last", more),
            "faster": Command("Faster", ("up",), partial(self._shift_speed, 1)),
            "slower": Command("Slower", ("down",), partial(self._shift_speed, -1)),
            "take": Command("Take over from here", ("return",), session.take_over),
            "copy": Command(
                "Copy moves", ("ctrl+c",), partial(self.stage.copy_moves, playback.lurd)
            ),
            "from": Command("Begin a stretch here", ("[",), partial(self._mark, 0), enabled=wins),
            "to": Command("End the stretch here", ("]",), partial(self._mark, 1), enabled=wins),
            "shorten": Command(
                "Shorten…", ("o",), self._shorten, "shorten", wins and session.can_shorten
            ),
            "close": Command("Back to your game", ("escape",), partial(session.go, "play")),
            **self.level_commands(),
        }

    def level_commands(self) -> Commands:
        commands = super().level_commands()
        return paging_only(commands) if self._playback.search else commands

    def _mark(self, end: int) -> None:
        stretch, moves = self._playback.stretch, self._playback.position.moves
        stretch[end] = moves
        stretch[1 - end] = (max, min)[end](stretch[1 - end], moves)
        self.services.tell(f"O shortens moves {stretch[0]:,} to {stretch[1]:,}.")

    def _shorten(self) -> None:
        first, last = self._playback.stretch
        self._playback.playing = False
        ShortenDialog(self.stage, [self._playback.line[-1].lurd], (first, last)).open()

    def advance(self, seconds: float) -> bool:
        playback = self._playback
        if not (playback.playing or playback.motion.moving):
            return False
        playback.advance(seconds)
        if not self.services.settings.animation:
            playback.motion.finish()
        self.session.play.camera.follow(playback.motion.pose.player)
        return True

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        play, playback = self.session.play, self._playback
        self.draw_header(canvas, area)
        if search := playback.search:
            gauges(canvas, cut_card(area), search, solver_name(search.options.solver), self._chart)
        else:
            keys = ("Space", "pause"), ("← →", "step"), ("Enter", "take over"), ("F1", "help")
            bars.legend(canvas, cut_bottom(area, bars.BAR_HEIGHT, 10), *keys)
        painter = self._viewport.show(canvas, area, ground_of(play.level), play.camera)
        position = playback.position
        won = is_won(play.level, position.state, position.pushes) and not playback.motion.moving
        painter.paint_pose(playback.motion.pose, cheer=0.0 if won else None)
        self._draw_panel(canvas, panel, self.commands())

    def _draw_panel(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        playback = self._playback
        position, length = playback.position, len(playback.lurd)
        controls.counters(
            canvas, cut_top(panel, 68, 12), moves=position.moves, pushes=position.pushes
        )
        canvas.text(cut_top(panel, 22), playback.title, 15, bold=True)
        canvas.text(cut_top(panel, 20, 10), score(playback.lurd), 13, canvas.palette.muted)
        controls.fact(canvas, cut_top(panel, 20), "Move", f"{playback.cursor:,} of {length:,}")
        controls.slider(
            canvas, cut_top(panel, 26, 6), "scrubber", playback.cursor, length, playback.seek
        )
        names = ("first", "back", "toggle", "forward", "last")
        for place, name in zip(columns(cut_top(panel, 40, 14), 5, 6), names, strict=True):
            controls.icon_button(
                canvas, place, commands[name], "primary" if name == "toggle" else "plain"
            )
        speed, choose = f"{counted(playback.speed, 'move')} a second", self._set_speed
        controls.scale(canvas, cut_top(panel, 44), "Speed", speed, SPEEDS, playback.speed, choose)
        controls.button(canvas, cut_bottom(panel, 34, 8), commands["close"])
        controls.buttons(
            canvas, cut_bottom(panel, 34, 8), commands["copy"], commands["shorten"], keyed=False
        )
        controls.button(canvas, cut_bottom(panel, 40), commands["take"], "primary")

    def _shift_speed(self, by: int) -> None:
        index = SPEEDS.index(self._playback.speed) + by
        self._set_speed(SPEEDS[min(max(index, 0), len(SPEEDS) - 1)])

    def _set_speed(self, speed: float) -> None:
        self._playback.speed = int(speed)
        self.services.configure(replay_speed=int(speed))
