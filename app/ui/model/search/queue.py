"""What a paused search has in store, as cards: its fringe, or a sampler's coming runs."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ....levels.level import State
from ....solver.options import SAMPLERS
from ....solver.search.best_first import levin_cost
from ....solver.search.branch import Cut, Fringe, Waiting
from ....solver.search.sampling import a006519
from ..figures import from_log
from .actions import action_nouns
from .search import Search

_LEGEND = "The fringe: the nodes that wait, cheapest first."


class Card(NamedTuple):
    heading: str
    numbers: Sequence[tuple[str, str]]
    state: State | None = None
    share: float = 0.0
    """Without a state: the height of a bar."""
    is_next: bool = False
    tint: Literal["new", "cut"] | None = None


class Queue(NamedTuple):
    cards: Sequence[Card]
    remark: str


def has_queue(search: Search) -> bool:
    if search.result:
        return False
    return bool(
        search.progress.focus.sample if search.options.solver in SAMPLERS else search.fringe
    )


def queue_of(search: Search, room: int) -> Queue:
    """With at most `room` cards."""
    if fringe := search.fringe:
        return fringe_queue(fringe, search.options.solver == "levin", room)
    return _run_queue(search, room)


def fringe_queue(fringe: Fringe, is_levin: bool, room: int) -> Queue:
    """The front of the fringe gives way to what the latest step has added and cut."""
    placed = [*enumerate(fringe.first), *fringe.later]
    cards = [_waiting_card(place, node, is_levin) for place, node in placed]
    cards += map(_cut_card, fringe.cuts)
    by_interest = sorted(range(len(cards)), key=lambda at: (at > 1, cards[at].tint is None))
    return Queue([cards[at] for at in sorted(by_interest[:room])], _remark(fringe.cuts))


def _waiting_card(place: int | None, node: Waiting, is_levin: bool) -> Card:
    rank = "Later" if place is None else f"{place + 1:,}" if place else "Next"
    heading = rank + (" · its child" if node.is_parent else " · new" * node.is_new)
    if is_levin and not node.is_parent:
        cost = "d₀/π", from_log(levin_cost(node.d0, node.log_prob))
    else:
        cost = "cost ≥", from_log(node.log_cost)
    numbers = [("d₀", str(node.d0)), ("π", from_log(node.log_prob)), cost]
    return Card(heading, numbers, node.state, 0, place == 0, "new" if node.is_new else None)


def _cut_card(cut: Cut) -> Card:
    numbers = [("d₀", str(cut.d0)), ("π", from_log(cut.log_prob)), ("by", f"#{cut.by_expansion:,}")]
    return Card("Cut", numbers, cut.state, tint="cut")


def _remark(cuts: Sequence[Cut]) -> str:
    if not cuts:
        return _LEGEND
    cut, subject = cuts[0], "Cut" if len(cuts) == 1 else "First cut"
    return (
        f"{subject}: expansion #{cut.by_expansion:,} (d₀ {cut.by_d0}) had that board with "
        f"π {from_log(cut.by_log_prob)} ≥ {from_log(cut.log_prob)}."
    )


def _run_queue(search: Search, room: int) -> Queue:
    options, focus = search.options, search.progress.focus
    present, nouns, is_luby = focus.sample or 1, action_nouns(options), options.solver == "luby"
    runs = range(present, min(present + room, options.sample_count + 1))
    lengths = [options.sample_depth * (a006519(run) if is_luby else 1) for run in runs]
    cards = [
        Card(f"Run {run:,}", [("allowed", f"{length:,}")], share=length / max(lengths))
        for run, length in zip(runs, lengths, strict=True)
    ]
    if cards:
        numbers = [("taken", f"{focus.depth:,}"), *cards[0].numbers]
        cards[0] = Card(f"{cards[0].heading} · now", numbers, focus.state, is_next=True)
    return Queue(cards, f"Each run starts afresh, and ends when its {nouns} are used up.")
