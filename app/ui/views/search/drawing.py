"""A tree as a picture: depth runs to the right, and a thicker line has more expansions below it."""

import math
from bisect import bisect_right
from functools import lru_cache
from itertools import groupby

import pygame

from ...art.palette import Colour, Palette, mix
from ...model.figures import tick_step
from ...model.search.inspection import Inspection
from ...model.search.outline import outline
from ...model.search.tree import Node
from ..canvas import Canvas, Pixel

_LEAST_ROW, _MOST_ROW, _MOST_COLUMN = 8, 26, 40
_MARGIN = 10


def line_colour(palette: Palette, backward: bool) -> Colour:
    return (
        mix(palette.heat, palette.text, 0.3) if backward else mix(palette.muted, palette.panel, 0.3)
    )


class Drawing:
    """An outline on a surface of its own. Positions are in that surface's pixels."""

    def __init__(self, canvas: Canvas, size: tuple[int, int], inspection: Inspection) -> None:
        search, self._scale = inspection.search, canvas.scale
        palette = canvas.palette
        margin = round(_MARGIN * canvas.scale)
        width, height = max(size[0] - 2 * margin, 1), max(size[1] - 2 * margin, 1)
        current = None if search.solution else search.current
        marked = [node for node in (*search.solution[-1:], current, inspection.chosen) if node]
        most_rows = int(height / (_LEAST_ROW * canvas.scale))
        self.outline = outline(inspection.top, marked, most_rows, set(search.solution))
        rows = self.outline.rows
        self.first = max(inspection.top.index, 0)
        span = max([1, *(row[-1].index - self.first for row in rows)])
        # The axis grows in round steps, so that the tree does not shift with every node.
        step = tick_step(span, 8)
        self.span = max(math.ceil(span / step) * step, width // round(_MOST_COLUMN * canvas.scale))
        self._across = width / self.span
        self._down = min(height / max(len(rows) - 1, 1), _MOST_ROW * canvas.scale)
        self._left, self._top = margin, (size[1] - self._down * (len(rows) - 1)) / 2
        self._all_work = max(inspection.top.work, 30)
        self.surface = pygame.Surface(size)
        self.surface.fill(palette.panel)
        self.surface.set_colorkey(palette.panel)
        self._draw_folds(mix(palette.muted, palette.panel, 0.55))
        for row in rows:
            self._draw_line(row, line_colour(palette, row[0].backward))
        self._draw_path(current.line() if current else [], palette.hero)
        self._draw_path(search.solution, palette.accent)

    def x(self, index: float) -> int:
        return round(self._left + (index - self.first) * self._across)

    def place(self, node: Node) -> Pixel | None:
        row = self.outline.row_of.get(node)
        return None if row is None else (self.x(node.index), round(self._top + row * self._down))

    def nearest(self, at: Pixel, reach: float = math.inf) -> Node | None:
        index = round((at[0] - self._left) / self._across) + self.first
        best, least = None, reach * self._scale
        for row, nodes in enumerate(self.outline.rows):
            node = nodes[min(max(index - nodes[0].index, 0), len(nodes) - 1)]
            if (away := math.dist(at, (self.x(node.index), self._top + row * self._down))) < least:
                best, least = node, away
        return best

    def _thickness(self, node: Node) -> int:
        return round(self._scale * (0.9 + 4.4 * min(node.work / self._all_work, 1) ** 0.4))

    def _draw_path(self, path: list[Node], colour: Colour) -> None:
        for row, nodes in groupby(path, self.outline.row_of.get):
            if row is not None:
                self._draw_line(list(nodes), colour, round(2 * self._scale))

    def _draw_line(self, nodes: list[Node], colour: Colour, thinnest: int = 1) -> None:
        """Nodes on one row, and the elbow from their parent."""
        x, y = self.place(nodes[0]) or (0, 0)
        if stem := nodes[0].parent and self.place(nodes[0].parent):
            x, thick = stem[0], max(self._thickness(nodes[0]), thinnest)
            corner = (x - thick // 2, min(y, stem[1]) - thick // 2)
            self.surface.fill(colour, (corner, (thick, abs(y - stem[1]) + thick)))
        done = 0
        while done < len(nodes):  # A line only gets thinner, so most nodes need no look.
            thickness = self._thickness(nodes[done])
            done = bisect_right(nodes, -thickness, done + 1, key=lambda at: -self._thickness(at))
            end, thick = self.x(nodes[done - 1].index), max(thickness, thinnest)
            self.surface.fill(colour, (x, y - thick // 2, end - x, thick))
            x = end
        spacious = self._across >= 8 * self._scale
        radius = (3 if spacious and self._down >= 12 * self._scale else 2) * self._scale
        dot = _dot(round(radius), colour)
        dotted = nodes if spacious else nodes[-1:]
        half = dot.width // 2
        self.surface.fblits([(dot, (self.x(node.index) - half, y - half)) for node in dotted])

    def _draw_folds(self, colour: Colour) -> None:
        reach = (
            min(max(self._across * 0.6, 2), 5 * self._scale),
            min(self._down / 2, 5 * self._scale),
        )
        for node in self.outline.folded if self._across >= 3 * self._scale else ():
            if at := self.place(node):
                pygame.draw.line(self.surface, colour, at, (at[0] + reach[0], at[1] + reach[1]))


@lru_cache(maxsize=16)
def _dot(radius: int, colour: Colour) -> pygame.Surface:
    dot = pygame.Surface((2 * radius + 3, 2 * radius + 3), pygame.SRCALPHA)
    dot.fill((*colour, 0))
    pygame.draw.aacircle(dot, colour, (radius + 1, radius + 1), radius)
    return dot
