"""The settings of a training run. Light to import: no torch here."""

import math
from dataclasses import dataclass

from ..errors import PushwiseError

METHODS = ("teacher", "levin", "a3c", "pushes")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    method: str = "teacher"
    levels: tuple[str, ...] = ()
    """Collections to learn from; with none, levels are generated."""
    states: int = 10_000_000
    """How many states (for A3C, steps) to learn from in all."""
    seed: int = 0
    start_from: str | None = None
    """A policy whose weights to begin with: one of `teacher` or `levin`, or else of `pushes`."""
    channels: int = 48
    blocks: int = 6
    learning_rate: float | None = None
    """None takes the method's own."""
    sharpness: float = 2.0
    """What the exported policy's logits are multiplied by: fewer expansions, longer solutions."""
    max_expansions: int = 2000
    """levin, pushes: the first limit of each search."""
    workers: int = 2
    """a3c: processes that act and learn at once."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise PushwiseError(f"method must be one of {', '.join(METHODS)}, not {self.method!r}")
        sizes = ("states", "channels", "blocks", "max_expansions", "workers")
        for name in (*sizes, "learning_rate", "sharpness"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise PushwiseError(f"{name.replace('_', '-')} must be above 0, not {value}")
        if self.seed < 0:
            raise PushwiseError(f"seed must be 0 or more, not {self.seed}")
        if self.method == "a3c" and self.start_from:
            raise PushwiseError("a3c trains the paper's network, so it can't start from a policy")
