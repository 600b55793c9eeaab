"""The strip under the board: the one thing that the player most needs to know."""

from pygame import FRect

from ....levels.library.catalog import BUNDLED
from ....levels.pulls import areas
from ....wording import counted
from ...commands import Command
from ...model.play.coach import Coach
from ...model.play.play import Play
from ...model.play.routes import walk
from ...model.play.shortening import Shortening
from ...model.session import Session
from ...model.wording import DIRECTION_NAMES
from ...views import bars
from ...views.canvas import Canvas
from ..base import Commands


def draw_status(canvas: Canvas, bar: FRect, session: Session, commands: Commands) -> None:
    play, palette, coach = session.play, canvas.palette, session.play.coach
    shortening = None if session.can_shorten else session.shortening
    if play.selection:
        verb = "pull" if play.in_reverse else "push"
        what = (
            f"a dot to {verb} the box there" if play.selection.targets else "elsewhere: it's stuck"
        )
        bars.legend(canvas, bar, ("Click", what), ("Esc", "let go"))
    elif play.in_reverse:
        title, detail = _reverse_advice(play)
        bars.banner(canvas, bar, "reverse", palette.reverse, title, detail)
    elif shortening and play.game.won and shortening.level == play.level:
        _draw_shortening(canvas, bar, shortening)
    elif play.game.won:
        title = "A new personal best!" if play.new_best else "Solved!"
        if play.game.position.assisted:
            title = "Solved, with help"
        onward = commands["onward"] if session.source else None
        bars.banner(canvas, bar, "tick", palette.accent, title, _verdict(play), onward)
    elif coach.lost:
        _draw_loss(canvas, bar, coach, commands["rescue"])
    elif coach.thinking:
        detail = coach.note.text or "Move on, or press Esc, to stop."
        bars.banner(canvas, bar, "hint", palette.accent, "Looking for a hint…", detail)
    elif coach.hint:
        way = DIRECTION_NAMES[play.camera.symmetry.direction(coach.hint.direction)]
        title = f"Push the marked box {way}"
        bars.banner(canvas, bar, "hint", palette.accent, title, "A win lies this way.")
    elif shortening:
        _draw_shortening(canvas, bar, shortening)
    elif play.level.is_solved(play.game.state):
        detail = "Push a box off its goal, and bring every box home again."
        bars.banner(canvas, bar, "info", palette.accent, "This level starts solved", detail)
    elif (session.place.spec, session.place.number) == (BUNDLED[0], 1):
        detail = f"Move with the arrows or {letter_keys(commands)}, or click. F1 lists every key."
        bars.banner(canvas, bar, "info", palette.accent, "Push the box onto the goal", detail)
    else:
        keys = ("← ↑ ↓ →", "or"), (letter_keys(commands), "move"), ("Click", "walk or push")
        bars.legend(canvas, bar, *keys, ("F1", "help"))


def letter_keys(commands: Commands) -> str:
    """W A S D, or what this keyboard has in their places."""
    return " ".join(commands[way].shown_keys[1] for way in ("up", "left", "down", "right"))


def _draw_loss(canvas: Canvas, bar: FRect, coach: Coach, back: Command) -> None:
    moves = coach.fatal.moves if coach.fatal else 0
    title = f"This can't be won, since move {moves:,}" if moves else "This level can't be won"
    reason = (
        coach.loss.sentence if coach.loss else "The solver has proved it, but no one rule says why."
    )
    bars.banner(
        canvas, bar, "warning", canvas.palette.danger, title, reason, back if moves else None
    )


def _draw_shortening(canvas: Canvas, bar: FRect, shortening: Shortening) -> None:
    detail = f"{shortening.title}: {shortening.standing}."
    title, stop = f"Looking for fewer {shortening.metric}…", Command("Stop", (), shortening.stop)
    bars.banner(canvas, bar, "shorten", canvas.palette.accent, title, detail, stop)


def _reverse_advice(play: Play) -> tuple[str, str]:
    state, target = play.reverse.state, play.game.state
    if not areas(play.level):
        return "No box can be pulled", "So no push can end this level."
    if not play.reverse.position.pushes:
        elsewhere = " Tab starts elsewhere." if len(areas(play.level)) > 1 else ""
        return "Pull the boxes onto the marks", f"Hold Shift to pull, or drag a box.{elsewhere}"
    if state.boxes == target.boxes and walk(play.level, state, target.player) is None:
        return "The boxes are right", "But you must also be able to walk to the pale player."
    return "Pull the boxes onto the marks", "Meeting any position of your forward game wins."


def _verdict(play: Play) -> str:
    moves, optimal = play.game.position.moves, play.coach.optimal
    if optimal is None:
        least = f"; at least {play.coach.least_moves:,}" * bool(play.coach.least_moves)
        return f"{counted(moves, 'move')}{least}."
    if len(optimal) == moves:
        return f"{counted(moves, 'move')}: the fewest possible."
    return f"{counted(moves, 'move')}. The fewest possible is {len(optimal):,}."
