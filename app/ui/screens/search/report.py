"""The side panel during and after a search: how it stands, and the node in view."""

from functools import partial

from pygame import FRect

from ....wording import counted
from ...art.palette import Colour
from ...commands import Command
from ...model.search.fitness import outgrown_policy
from ...model.search.inspection import Inspection
from ...model.search.parameters import setup_summary
from ...model.search.race import SIDES
from ...model.session import Session
from ...views import controls
from ...views.canvas import LINE_SPACING, Canvas
from ...views.layout import cut_right, cut_top
from ...views.search.numbers import node_numbers
from .setup import draw_sides


def draw_report(session: Session, canvas: Canvas, panel: FRect, inspection: Inspection) -> None:
    race, search = session.race, inspection.search
    if len(race.searches) > 1:
        names = [
            f"{side} won" if each is race.victor else side
            for side, each in zip(SIDES, race.searches, strict=True)
        ]
        draw_sides(canvas, cut_top(panel, 32, 6), race, names)
    for text, colour in _remarks(session, canvas, inspection):
        most = min(int(panel.height / (12.5 * LINE_SPACING)), 9)
        height = len(canvas.lines(text, 12.5, panel.width, most)) * 12.5 * LINE_SPACING
        canvas.paragraph(cut_top(panel, height, 3), text, 12.5, colour)
    if (sight := inspection.sight) is None or panel.height < 130:
        return
    node, heading = sight.node, cut_top(panel, 28, 2)
    if inspection.chosen:
        label = "Back to the goal" if search.solution else "Follow the search"
        follow = Command(label, ("escape",), partial(inspection.choose, None), "close")
        controls.icon_button(canvas, cut_right(heading, 28), follow)
    if node in search.solution:
        caption = "The goal" if node is search.solution[-1] else "On the solution"
    elif node is search.current and not inspection.chosen:
        caption = "The last node" if search.result else "Being expanded"
        if race.paused and search.fringe and not search.result:
            is_next = any(each.state == sight.state for each in search.fringe.first[:1])
            caption = "About to be expanded" if is_next and not node.children else "Just expanded"
    else:
        caption = "The chosen node"
    controls.caption(canvas, heading, caption)
    node_numbers(canvas, panel, inspection, sight, session.play.camera.symmetry)


def _remarks(session: Session, canvas: Canvas, inspection: Inspection) -> list[tuple[str, Colour]]:
    palette, search, race = canvas.palette, inspection.search, session.race
    result, remarks = search.result, [(setup_summary(search.options, search.level), palette.muted)]
    if race.verdict:
        remarks.insert(0, (race.verdict, palette.accent))
    if (origin := race.origin) and origin is not session.play.game.position:
        where = f"after {counted(origin.moves, 'move')}" if origin.moves else "at the start"
        remarks.append((f"It began {where}; you have moved since.", palette.muted))
    if search.round_trip:
        text = "The level starts solved. Each first push is searched in turn, so there is no tree."
        remarks.append((text, palette.muted))
    if search.options.over_pushes and race.setup.picks_pushes(search.level):
        remarks.append(("The level is beyond the step network.", palette.muted))
    if outgrown_policy(search.level, search.options):
        remarks.append(("The level is beyond the network's training.", palette.muted))
    if result and result.solution is None and result.status != "cancelled":
        detail = result.detail or result.status
        failed = result.status == "error"
        if result.lower_bound:
            detail += f"; it takes at least {result.lower_bound:,} {search.options.metric}"
        remarks.append((detail if failed else f"The search {detail}.", palette.danger))
    elif not result and search.progress.note:
        remarks.append((search.progress.note, palette.text))
    elif not result and not search.visible:
        text = "As another program, it shows no nodes and can't be paced or paused."
        remarks.append((text, palette.text))
    return remarks
