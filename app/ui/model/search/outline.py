"""The part of a tree that is worth drawing, as rows: the marked paths, then the busiest rest."""

import heapq
from collections.abc import Iterable
from itertools import count, pairwise
from operator import attrgetter
from typing import NamedTuple

from .tree import Node

_MOST_NODES, _MOST_DEPTH = 3000, 256
"""These bound the time to lay out and draw a tree, however large or deep it is."""
_WORK = attrgetter("work")


class Outline(NamedTuple):
    rows: list[list[Node]]
    """Lines of descent, from the top. Each subtree's rows are together, so no two edges cross."""
    row_of: dict[Node, int]
    folded: list[Node]
    """The nodes with children that are left out."""
    cut: bool
    """Some rows go on, deeper than is shown."""


def outline(top: Node, marked: Iterable[Node], most_rows: int, straight: set[Node]) -> Outline:
    """The tree from `top` down. The path through `straight` is whole, and on one row."""
    deepest = max(top.index, 0) + max(_MOST_DEPTH, len(straight))
    shown: dict[Node, list[Node]] = {top: []}
    """Each node's children in the outline."""
    waiting: list[tuple[int, int, Node]] = []
    order = count()

    def offer(node: Node, taken: Node | None) -> None:
        for child in node.children:
            if child is not taken:
                heapq.heappush(waiting, (-child.work, next(order), child))

    def reveal(node: Node) -> bool:
        """Show the path to a node, and on to a leaf by the busiest way. True if that is new."""
        path: list[Node] = []
        above: Node | None = node
        while above and above not in shown:
            if above.index <= deepest:
                path.append(above)
            above = above.parent
        if above is None or not path:
            return False
        path.reverse()
        end = path[-1]
        while end.index < deepest and (children := end.children):
            path.append(end := children[0] if len(children) == 1 else max(children, key=_WORK))
        shown[above].append(path[0])
        for each, child in pairwise(path):
            shown[each] = taken = [child]
            if each.children != taken:
                offer(each, child)
        shown[end] = []
        return True

    offer(top, None)
    rows = sum(map(reveal, marked))
    while waiting and rows < most_rows and len(shown) < _MOST_NODES:
        rows += reveal(heapq.heappop(waiting)[2])
    folded = {node.parent for _, _, node in waiting if node not in shown}
    lines, row_of = _arranged(top, shown, straight)
    cut = any(line[-1].index == deepest and line[-1].children for line in lines)
    return Outline(lines, row_of, [node for node in folded if node in shown], cut)


def _arranged(
    top: Node, shown: dict[Node, list[Node]], straight: set[Node]
) -> tuple[list[list[Node]], dict[Node, int]]:
    """Siblings go in the order that they were met, so rows keep their order as the tree grows."""
    lines: list[list[Node]] = []
    pending: list[Node | list[Node]] = [top] if top.index >= 0 else [*_in_order(top, shown)[::-1]]
    while pending:
        if isinstance(item := pending.pop(), list):
            lines.append(item)
            continue
        line = [item]
        over: list[Node] = []
        under: list[Node] = []
        while children := shown[line[-1]]:
            main = children[0]
            if len(children) > 1:
                children = _in_order(line[-1], shown)
                main = max(children, key=lambda child: (child in straight, child.work))
                place = children.index(main)
                over, under = over + children[:place], children[place + 1 :] + under
            line.append(main)
        pending += [*under[::-1], line, *over[::-1]]
    return lines, {node: row for row, line in enumerate(lines) for node in line}


def _in_order(node: Node, shown: dict[Node, list[Node]]) -> list[Node]:
    ranks = {child: rank for rank, child in enumerate(node.children)}
    return sorted(shown[node], key=lambda child: (child.backward, ranks.get(child, len(ranks))))
