"""The figures of a run, gathered in constant memory."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..running.task import Record


@dataclass
class Totals:
    """One seed's results."""

    statuses: Counter[str] = field(default_factory=Counter)
    moves: int = 0
    longest: int | None = None
    expansions: int = 0
    evaluations: int = 0
    seconds: float = 0.0

    def add(self, record: Record) -> None:
        self.statuses[record["status"]] += 1
        self.expansions += record["expansions"]
        self.evaluations += record["evaluations"]
        self.seconds += record["seconds"]
        if record["status"] == "solved":
            self.moves += record["moves"]
            self.longest = max(self.longest or 0, record["moves"])

    @property
    def levels(self) -> int:
        return self.statuses.total()

    @property
    def solved(self) -> int:
        return self.statuses["solved"]

    @property
    def average_length(self) -> float | None:
        return self.moves / self.solved if self.solved else None

    @property
    def mean_expansions(self) -> float:
        """Over every level, solved or not."""
        return self.expansions / self.levels


BySeed = dict[int, Totals]


class Summary:
    def __init__(self, order: Iterable[str] = ()) -> None:
        self.order = list(order)
        """Collections in the order to list them, whichever finishes first."""
        self.first_error: Record | None = None
        self.solvers: set[str] = set()
        self.overall: BySeed = defaultdict(Totals)
        self.collections: dict[str, BySeed] = defaultdict(lambda: defaultdict(Totals))

    def add(self, record: Record) -> None:
        if record["status"] == "error" and not self.first_error:
            self.first_error = record
        self.solvers.add(record["solver"])
        self.overall[record["seed"]].add(record)
        self.collections[record["collection"]][record["seed"]].add(record)

    @property
    def count(self) -> int:
        return sum(totals.levels for totals in self.overall.values())

    def parts(self) -> list[tuple[str, BySeed]]:
        """Each collection, then all of them together if there are several."""
        names = dict.fromkeys([*self.order, *self.collections])
        parts = [(name, self.collections[name]) for name in names if name in self.collections]
        return [*parts, ("all", self.overall)] if len(parts) > 1 else parts
