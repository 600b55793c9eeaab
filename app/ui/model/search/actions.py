"""What a solver takes for one action, and how the window speaks of it."""

from collections.abc import Iterator
from typing import NamedTuple

from app.levels.level import Level, Square, State
from app.levels.lurd import play, to_directions
from app.solver.options import POLICY_SOLVERS, SolveOptions
from app.ui.model.play.solver_queries import Odds
from app.ui.model.search.tree import Node
from app.ui.model.wording import counted


class Move(NamedTuple):
    source: Square
    target: Square


class Sight(NamedTuple):
    """A node in view."""

    node: Node
    odds: Odds


class Action(NamedTuple):
    move: Move
    """Of the player in a search over steps; else of a box."""
    probability: float | None
    child: Node | None
    """None if the tree has no expansion that way."""


def takes_steps(options: SolveOptions) -> bool:
    return options.solver in (*POLICY_SOLVERS, "lama")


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
    if steps or before.boxes == after.boxes:
        return Move(before.player, after.player)
    return Move(min(before.boxes - after.boxes), min(after.boxes - before.boxes))


def actions_at(sight: Sight, steps: bool) -> list[Action]:
    """The likeliest first; without a policy, those that the search took, the busiest first."""
    node, odds = sight
    taken = {move_between(node.state, child.state, steps): child for child in node.children[:]}
    if not odds:
        busiest = sorted(taken.items(), key=lambda item: -item[1].work)
        return [Action(move, None, child) for move, child in busiest]
    moves = [(Move(source, target), chance) for source, target, chance in odds]
    moves.sort(key=lambda item: -item[1])
    return [Action(move, chance, taken.get(move)) for move, chance in moves]


def box_moves(level: Level, lurd: str) -> Iterator[State]:
    """The start, and the position after each run of pushes of one box."""
    latest, box = level.start, None
    for letter, state in play(level, to_directions(lurd)):
        if letter.isupper():
            if state.player != box:
                yield latest
            latest, box = state, min(state.boxes - latest.boxes)
    yield latest
