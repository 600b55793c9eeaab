"""The numbers of one node, and its actions: in the side panel and on the board."""

import math
from collections.abc import Sequence
from functools import partial

import pygame
from pygame import FRect

from ....levels.level import DIRECTIONS, Level
from ....levels.symmetry import Symmetry
from ....solver.options import SAMPLERS
from ....solver.search.best_first import levin_cost
from ...art import lettering, sprites
from ...art.palette import Colour, mix
from ...model.figures import from_log, percent
from ...model.play.motion import point
from ...model.search.actions import (
    Action,
    Move,
    Sight,
    actions_at,
    depth_of,
    move_between,
    takes_steps,
)
from ...model.search.inspection import Inspection
from ...model.search.search import Search
from ...model.search.tree import Node
from ...model.wording import DIRECTION_NAMES, compact
from .. import controls
from ..board.painter import Painter
from ..canvas import Canvas, Hotspot
from ..layout import centred, cut_right, cut_top
from .chart import SMALL

_LETTERS = "ABCDEF"
"""For the box moves that are listed, and marked on the board."""
_ROW = 20
_HELD_BACK = (
    "The network's belief that this position is lost. It takes that share from the actions, which "
    "postpones them; a sampler shares it out again."
)


def node_numbers(
    canvas: Canvas, rect: FRect, inspection: Inspection, sight: Sight, view: Symmetry
) -> None:
    """Directions are named as they are in `view`."""
    search, (node, odds, _) = inspection.search, sight
    for label, value, tip in _facts(search, node):
        row = cut_top(rect, _ROW)
        canvas.listen(Hotspot(label, canvas.pixels(row), tip=tip))
        controls.fact(canvas, row, label, value)
    steps = takes_steps(search.options)
    if not (actions := actions_at(sight, steps)) or rect.height < 24 + 2 * _ROW:
        return
    cut_top(rect, 6)
    _columns(canvas, cut_top(rect, 18), "Action", "Probability" if odds else "", "Expansions")
    spare = 1 - sum(chance for *_, chance in odds) if odds and steps else 0
    room = min(int(rect.height / _ROW) - (spare >= 0.0005), len(_LETTERS) + 1)
    listed = actions if len(actions) <= min(room, len(_LETTERS)) else actions[: max(room - 1, 0)]
    for letter, action in zip(_LETTERS, listed, strict=False):
        name = _name(search.level, action.move, view, counted=not steps)
        row, child = cut_top(rect, _ROW), next(iter(action.children), None)
        choose = partial(inspection.choose, child) if child else None
        if canvas.listen(Hotspot(f"action {letter}", canvas.pixels(row), choose)) and child:
            canvas.box(row.inflate(8, 0), canvas.palette.raised, 5)
        _action(canvas, row, name if steps else f"{letter}:  {name}", [action])
    if rest := actions[len(listed) :]:
        _action(canvas, cut_top(rect, _ROW), f"{len(rest):,} more", rest)
    if spare >= 0.0005:
        row = cut_top(rect, _ROW)
        canvas.listen(Hotspot("held back", canvas.pixels(row), tip=_HELD_BACK))
        _columns(canvas, row, "held back as lost", percent(spare), "", 12.5)


def paint_actions(painter: Painter, search: Search, sight: Sight) -> None:
    """Steps are arrows whose areas are their probabilities; box moves are lettered as listed.

    The box that has just moved is framed.
    """
    level, node, steps = search.level, sight.node, takes_steps(search.options)
    actions = actions_at(sight, steps)
    if steps:
        odds = {move.target - move.source: odds or 0 for move, odds, _ in actions}
        if total := sum(odds.values()):
            shares = [odds.get(level.offsets[way], 0) / total for way in DIRECTIONS]
            painter.paint_arrows(node.state.player, shares)
        return
    palette, size = painter.palette, min(max(painter.tile * 3 // 5, 15), 30)
    if node.parent and node.index:
        moved = move_between(node.parent.state, node.state, steps).target
        painter.stamp(sprites.frame(painter.tile, palette.hero), [moved])
    moves = [[point(at, level.width) for at in each.move] for each in actions[: len(_LETTERS)]]
    for source, target in moves:  # First, so that no line crosses a letter.
        ends = painter.centre(source), painter.centre(target)
        pygame.draw.aaline(painter.surface, palette.text, *ends, max(size // 12, 1))
    taken, gap = [point(sight.state.player, level.width)], 0.9 * size / painter.tile
    for letter, (source, target) in zip(_LETTERS, moves, strict=False):
        # Back along its line, until it hides neither the player nor another letter.
        while math.dist(source, target) > 0.1 and any(math.dist(target, at) < gap for at in taken):
            back = pygame.Vector2(target).move_towards(source, 0.1)
            target = back.x, back.y
        taken.append(target)
        painter.place(sprites.dot(size, palette.text, 0.46), target)
        face = lettering.Face(size * 2 // 3, bold=True)
        painter.place(lettering.render(letter, face, palette.panel), target)


def _facts(search: Search, node: Node) -> list[tuple[str, str, str]]:
    solver, log_cost = search.options.solver, node.log_cost
    facts = [("Depth", depth_of(node, search.options), "")]
    if node.log_prob is not None:
        tip = "The product of the policy's probabilities along the path."
        facts.append(("Probability π", from_log(node.log_prob), tip))
        if solver == "levin":
            tip = "d₀ is the depth plus one. The node with the least cost is expanded next."
            facts.append(("Cost d₀/π", from_log(levin_cost(node.index + 1, node.log_prob)), tip))
        elif solver not in SAMPLERS:
            tip = "(d₀ + h) / π^min(1 + h/d₀, 2), where h is the predicted distance to the goal."
            facts.append(("Cost", "not sampled" if log_cost is None else from_log(log_cost), tip))
    work = compact(node.work)
    if search.tree.sampled:  # A sampled leaf stands for others, which need not be below it.
        work = f"about {work}" if node.children else "few"
    tip = "Spent on this node and on all that is below it."
    return [*facts, ("Expansions from here", work, tip)]


def _name(level: Level, move: Move, view: Symmetry, counted: bool) -> str:
    (x0, y0), (x1, y1) = (point(square, level.width) for square in move)
    lengths = zip(DIRECTIONS, (y0 - y1, y1 - y0, x0 - x1, x1 - x0), strict=True)
    legs = [(DIRECTION_NAMES[view.direction(way)], length) for way, length in lengths if length > 0]
    name = ", ".join(f"{length:.0f} {way}" if counted else way for way, length in legs)
    return name or "there and back"


def _action(canvas: Canvas, row: FRect, name: str, actions: Sequence[Action]) -> None:
    """One action, or the sum of several."""
    palette, odds = canvas.palette, ""
    if actions[0].probability is not None:
        share = math.fsum(action.probability or 0 for action in actions)
        bar = centred(row, row.width, row.height - 4).move(-3, 0)
        bar.width = (bar.width - 58) * share
        canvas.box(bar, mix(palette.panel, palette.accent, 0.22), 3)
        odds = percent(share)
    work = sum(child.work for action in actions for child in action.children)
    _columns(canvas, row, name, odds, compact(work) if work else "–", 12.5, palette.text)


def _columns(
    canvas: Canvas,
    row: FRect,
    name: str,
    odds: str,
    work: str,
    size: float = SMALL,
    colour: Colour | None = None,
) -> None:
    row, colour = row.copy(), colour or canvas.palette.muted
    canvas.text(cut_right(row, 62, 4), work, size, colour, align="right")
    canvas.text(cut_right(row, canvas.width(odds, size), 4), odds, size, colour, align="right")
    canvas.text(row, name, size, colour)
