"""One search in the main area: its board under the heat map, its tree and its gauges."""

from functools import partial

from pygame import FRect

from ...model.play.motion import still
from ...model.search.actions import takes_steps
from ...model.search.inspection import Inspection
from ...model.search.queue import has_queue, queue_of
from ...model.session import Session
from ...views.board.painter import ground_of
from ...views.board.viewport import Viewport
from ...views.canvas import Canvas
from ...views.kept import Kept
from ...views.layout import cut_bottom, cut_right
from ...views.search import queue
from ...views.search.gauges import cut_card, gauges
from ...views.search.heat import heat_scale, paint_heat
from ...views.search.numbers import paint_actions
from ...views.search.tree import TreeView

_LEAST_FOR_TREE = (260, 130)
"""The height that a board and a tree need: one above the other, and side by side."""


class Lane:
    def __init__(self, session: Session, side: int) -> None:
        self._session, prefix = session, "second " * side
        self.viewport = Viewport(f"{prefix}board")
        self.tree = TreeView(
            f"{prefix}tree", partial(setattr, session.race, "side", side), side / 2
        )
        self._chart, self._queue = Kept(), Kept()

    def draw(self, canvas: Canvas, area: FRect, inspection: Inspection, name: str) -> None:
        session, search = self._session, inspection.search
        with_tree = session.services.settings.tree and search.traced
        waiting = session.race.paused and has_queue(search)
        card = cut_card(area, crowded=with_tree and area.height < 720)
        gauges(canvas, card, search, name, self._chart, session.race.paused)
        if waiting:
            strip, view = cut_bottom(area, queue.HEIGHT, 6), session.play.camera.symmetry
            cards = queue_of(search, queue.room_in(strip))
            self._queue.draw(canvas, strip, queue.draw_queue, strip, search.level, cards, view)
        with_tree &= area.height > _LEAST_FOR_TREE[area.width > 1.5 * area.height]
        if with_tree and area.width > 1.5 * area.height:
            self.tree.draw(canvas, cut_right(area, area.width * 0.56, 14), inspection)
        elif with_tree:
            self.tree.draw(canvas, cut_bottom(area, max(area.height * 0.42, 160), 4), inspection)
        heat = dict(search.heat)
        if search.traced:
            heat_scale(canvas, cut_bottom(area, 18, 3), heat, takes_steps(search.options))
        level, sight = search.level, inspection.sight
        painter = self.viewport.show(canvas, area, ground_of(level), session.play.camera)
        paint_heat(painter, heat)
        state = sight.state if sight else search.progress.focus.state or level.start
        painter.paint_pose(still(level, state))
        if sight:
            paint_actions(painter, search, sight)
