"""The tour's text and buttons, at the top of the side panel."""

from pygame import FRect

from ...model.search.tour import STOPS, Tour
from ...views import controls
from ...views.canvas import LINE_SPACING, Canvas
from ...views.layout import cut_right, cut_top
from ..base import Commands

_TYPE, _LINES = 13, 13


def draw_tour(canvas: Canvas, panel: FRect, tour: Tour, commands: Commands) -> None:
    heading = cut_top(panel, 26, 2)
    controls.icon_button(canvas, cut_right(heading, 26), commands["back"]._replace(icon="close"))
    title = f"{tour.place + 1}/{len(STOPS)}  {tour.stop.title}"
    canvas.text(heading, title, 15, canvas.palette.accent, bold=True)
    text = cut_top(panel, _LINES * _TYPE * LINE_SPACING, 4)
    lines = len(canvas.lines(tour.stop.text, _TYPE, text.width, _LINES))
    canvas.paragraph(
        cut_top(text, lines * _TYPE * LINE_SPACING, 8), tour.stop.text, _TYPE, canvas.palette.text
    )
    canvas.paragraph(text, tour.outcome, _TYPE, canvas.palette.accent)
    row = cut_top(panel, 34, 10)
    controls.button(canvas, cut_right(row, 150, 8), commands["onward"], "primary")
    controls.button(canvas, row, commands["earlier"], keyed=False)
