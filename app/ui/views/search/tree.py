"""The card with a search's tree: its key, its axis, and choosing a node."""

import time
from collections.abc import Callable
from typing import NamedTuple

import pygame
from pygame import FRect

from ...model.figures import tick_step
from ...model.search.actions import action_nouns
from ...model.search.inspection import Inspection
from ...model.search.tree import Node
from ..canvas import Align, Canvas, Hotspot, Pixel
from ..kept import Kept
from ..layout import cut_bottom, cut_top
from .chart import SMALL, key, tick_under
from .drawing import Drawing, line_colour

_REACH = 16
"""How near to a node a click must be."""
_REFRESH_SECONDS = 0.09
"""A tree that changes faster can't be read, and would cost every frame its layout."""
_EXPLANATION = (
    "Each line is a path of expanded nodes: the thicker, the more expansions below it. A small "
    "slash marks branches that are left out. Click a node to see its position; the wheel goes "
    "into a branch and out again."
)


class _Captions(NamedTuple):
    """What the card says of its search."""

    marked: str
    unit: str
    two_sided: bool
    sampled: bool
    one_branch: bool


class TreeView:
    def __init__(self, name: str, touched: Callable[[], object], phase: float) -> None:
        """Trees of different `phase`, from 0 to 1, are laid out in different frames."""
        self._name, self._touched, self._phase = name, touched, phase
        self._card = Kept()
        self.drawing: Drawing | None = None
        self._setting: object = None
        self._growth: object = None
        self._chosen: Node | None = None
        self._beat = self._turns = 0.0
        self.behind = False
        """The search has moved on since the tree was laid out."""

    def draw(self, canvas: Canvas, rect: FRect, inspection: Inspection) -> None:
        heading, plot, _ = _parts(rect)
        area = canvas.pixels(plot)
        drawing = self._refreshed(canvas, area.size, inspection)
        self._card.draw(canvas, rect, _card, rect, drawing, _captions(inspection))
        canvas.listen(Hotspot(f"{self._name} key", canvas.pixels(heading), tip=_EXPLANATION))
        pointed = self._listen(canvas, area, drawing, inspection)
        for node, colour in (
            (pointed, canvas.palette.muted),
            (inspection.node, canvas.palette.text),
        ):
            if at := node and drawing.place(node):
                centre, line = (area.x + at[0], area.y + at[1]), round(2 * canvas.scale)
                pygame.draw.aacircle(canvas.surface, colour, centre, 7 * canvas.scale, line)

    def _refreshed(self, canvas: Canvas, size: tuple[int, int], inspection: Inspection) -> Drawing:
        search, chosen, drawing = inspection.search, inspection.chosen, self.drawing
        setting = (size, canvas.scale, canvas.palette, inspection.top, search.result)
        growth = (search.current, search.tree.top.work)
        beat = (time.perf_counter() / _REFRESH_SECONDS + self._phase) // 1
        if (
            drawing is None
            or setting != self._setting
            or (chosen and chosen is not self._chosen and not drawing.place(chosen))
            or (growth != self._growth and beat != self._beat)
        ):
            drawing = self.drawing = Drawing(canvas, size, inspection)
            self._setting, self._growth, self._chosen, self._beat = setting, growth, chosen, beat
        self.behind = growth != self._growth
        return drawing

    def _listen(
        self, canvas: Canvas, area: pygame.Rect, drawing: Drawing, inspection: Inspection
    ) -> Node | None:
        """Returns the node under the pointer."""

        def local(at: Pixel) -> Pixel:
            return at[0] - area.x, at[1] - area.y

        def press(at: Pixel, _button: int) -> None:
            self._touched()
            if node := drawing.nearest(local(at), _REACH):
                inspection.choose(node)

        def wheel(at: Pixel, turns: float) -> None:
            self._turns += turns  # A touchpad sends many small turns.
            if abs(self._turns) >= 1 and (node := drawing.nearest(local(at))):
                inspection.zoom(node, inward=self._turns > 0)
                self._turns = 0

        hot = canvas.listen(Hotspot(self._name, area, press=press, wheel=wheel))
        return drawing.nearest(local(canvas.pointer), _REACH) if hot else None


def _parts(card: FRect) -> tuple[FRect, FRect, FRect]:
    """The heading, the plot and the title of its axis."""
    plot = card.inflate(-16, -14)
    heading, title = cut_top(plot, 16, 2).inflate(-8, 0), cut_bottom(plot, 14, 17)
    return heading, plot, title


def _captions(inspection: Inspection) -> _Captions:
    search, tree = inspection.search, inspection.search.tree
    marked = "solution" if search.solution else "last path" if search.result else "current path"
    unit, one_branch = action_nouns(search.options), inspection.top.index >= 0
    return _Captions(marked, unit, tree.two_sided, tree.sampled, one_branch)


def _card(canvas: Canvas, rect: FRect, drawing: Drawing, captions: _Captions) -> None:
    heading, plot, title = _parts(rect)
    canvas.box(rect, canvas.palette.panel, 13)
    _heading(canvas, heading, drawing, captions)
    _axis(canvas, plot, title, drawing, captions)
    canvas.surface.blit(drawing.surface, canvas.pixels(plot))


def _heading(canvas: Canvas, row: FRect, drawing: Drawing, captions: _Captions) -> None:
    palette, marked = canvas.palette, captions.marked
    key(canvas, row, marked, palette.accent if marked == "solution" else palette.hero)
    if captions.two_sided:
        key(canvas, row, "from the goal", line_colour(palette, backward=True))
    part = f"{len(drawing.outline.rows)} busiest paths" if drawing.outline.folded else "every path"
    where = " of one branch" if captions.one_branch else ""
    source = ", from a sample" if captions.sampled else ""
    _fitting(canvas, row, "right", part + where + source, part + source, part)


def _axis(canvas: Canvas, plot: FRect, title: FRect, drawing: Drawing, captions: _Captions) -> None:
    left, unit = canvas.pixels(plot).x, captions.unit
    origin = "the start, or back from the goal" if captions.two_sided else "the start"
    cut = "; longer paths are cut" * drawing.outline.cut
    _fitting(canvas, title, "centre", f"{unit} from {origin}{cut}", unit + cut, unit)
    step = tick_step(drawing.span, plot.width / 44)
    for index in range(-(-drawing.first // step) * step, drawing.first + drawing.span + 1, step):
        tick_under(canvas, plot, (left + drawing.x(index)) / canvas.scale, f"{index:,}")


def _fitting(canvas: Canvas, rect: FRect, align: Align, *texts: str) -> None:
    """The first of the texts that fits."""
    text = next((text for text in texts if canvas.width(text, SMALL) <= rect.width), "")
    canvas.text(rect, text, SMALL, canvas.palette.muted, align=align)
