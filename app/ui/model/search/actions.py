"""What a solver takes for one action, and how the window speaks of it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter, itemgetter
from typing import NamedTuple

from ....levels.level import Level, Square, State
from ....levels.lurd import play, to_directions
from ....solver.options import SolveOptions
from ....wording import counted
from ..play.routes import reach
from ..play.solver_queries import Odds
from .tree import Node

_CHANCE = itemgetter(2)


class Move(NamedTuple):
    source: Square
    target: Square

    @property
    def outcome(self) -> "Move | None":
        """All moves that bring a box back leave the same boxes."""
        return None if self.source == self.target else self


class Sight(NamedTuple):
    """A node in view."""

    node: Node
    odds: Odds
    state: State
    """To be drawn."""


class Action(NamedTuple):
    move: Move
    """Of the player in a search over steps; else of a box."""
    probability: float | None
    children: list[Node]
    """What the tree has that way, the busiest first."""


def takes_steps(options: SolveOptions) -> bool:
    return options.unit == "steps"


def action_noun(options: SolveOptions) -> str:
    """A box move takes one box any distance."""
    return "step" if takes_steps(options) else "push" if options.solver == "optimal" else "box move"


def action_nouns(options: SolveOptions) -> str:
    return counted(2, action_noun(options)).removeprefix("2 ")


def depth_of(node: Node, options: SolveOptions) -> str:
    """In the unit that the solver counts."""
    actions = counted(node.index, action_noun(options))
    if options.solver == "optimal" and options.metric == "moves":
        return f"{counted(node.depth, 'move')}, {actions}"
    return f"{actions} from the goal" if node.backward else actions


def move_between(before: State, after: State, steps: bool) -> Move:
    """Two positions don't tell which box went there and back, so the player stands for it."""
    if steps:
        return Move(before.player, after.player)
    if before.boxes == after.boxes:
        return Move(after.player, after.player)
    return Move(min(before.boxes - after.boxes), min(after.boxes - before.boxes))


def after_box_move(level: Level, node: Node) -> State:
    """A search over box moves keeps only the player's area. Show them by the box that moved."""
    state = node.state
    if node.parent and node.index:
        source, box = move_between(node.parent.state, state, steps=False)
        # A push most likely ends on the side that the box came from, and a pull on the far side.
        places = sorted(
            (box + offset for offset in level.offsets),
            key=lambda at: math.dist(divmod(at, level.width), divmod(source, level.width)),
            reverse=node.backward,
        )
    else:
        places = [] if node.backward else [level.start.player]
    area = reach(level, state)
    return State(next((at for at in places if at in area), state.player), state.boxes)


def ranked(odds: Odds) -> Odds:
    """The likeliest first. Box moves that differ only in where the player ends are one."""
    merged: dict[Move | None, tuple[Square, Square, float]] = {}
    for source, target, chance in sorted(odds, key=_CHANCE, reverse=True):
        outcome = Move(source, target).outcome
        first = merged.get(outcome, (source, target, 0.0))
        merged[outcome] = (*first[:2], first[2] + chance)
    return sorted(merged.values(), key=_CHANCE, reverse=True)


def actions_at(sight: Sight, steps: bool) -> list[Action]:
    """In the order of the odds; without a policy, those that the search took, the busiest first."""
    node, odds, _ = sight
    taken: defaultdict[Move | None, list[Node]] = defaultdict(list)
    moves: dict[Move, float | None] = {Move(source, to): chance for source, to, chance in odds}
    for child in sorted(node.children, key=attrgetter("work"), reverse=True):
        move = move_between(node.state, child.state, steps)
        if not (odds or taken[move.outcome]):
            moves[move] = None
        taken[move.outcome].append(child)
    return [Action(move, chance, taken[move.outcome]) for move, chance in moves.items()]


def box_moves(level: Level, lurd: str, singly: bool = False) -> Iterator[State]:
    """The start, and the position after each run of pushes of one box, or `singly` each push."""
    latest, box = level.start, None
    for letter, state in play(level, to_directions(lurd)):
        if letter.isupper():
            if singly or state.player != box:
                yield latest
            latest, box = state, min(state.boxes - latest.boxes)
    yield latest
