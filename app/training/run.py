"""A training run's folder: its checkpoint, its policy and its learning curves."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Protocol

import torch

from ..bench.running.pool import run_locally
from ..bench.running.task import Executor
from ..errors import PushwiseError
from ..paths import replacing
from .curves import draw_curves
from .recipe import Recipe

CHECKPOINT_FORMAT = 3

_MAY_CHANGE_ON_RESUME = ("states", "workers", "sharpness")


Upgrade = Callable[[dict[str, Any]], dict[str, Any]]
"""From the parts in a checkpoint of format 1 to those of today's that they can fill."""


class Stateful(Protocol):
    def state_dict(self) -> dict[str, Any]: ...

    def load_state_dict(self, state_dict: dict[str, Any], /) -> object: ...


@dataclass
class Run:
    folder: Path
    recipe: Recipe
    on_progress: Callable[[int, str], None] = lambda states, activity: None
    executors: Callable[[], Executor] = lambda: partial(run_locally, jobs=1)
    """Gives one for each batch of levels that the `pushes` method solves."""
    states: int = 0
    """How many have been learnt from so far."""
    curve: list[dict[str, float]] = field(default_factory=list)
    """One point for each finished round."""

    @property
    def checkpoint(self) -> Path:
        return self.folder / "checkpoint.pt"

    @property
    def policy(self) -> Path:
        return self.folder / ("policy.npz" if self.recipe.method == "pushes" else "policy.onnx")

    @property
    def fraction(self) -> float:
        return min(self.states / self.recipe.states, 1.0)

    def report(self, activity: str) -> None:
        self.on_progress(self.states, activity)

    def resume(self, parts: dict[str, Stateful], upgrade: Upgrade | None = None) -> bool:
        """Restore `parts` and the run's own counts, if there is a checkpoint.

        Returns whether it was of format 1 and went through `upgrade`. If so, and the run is to go
        on, its old files are kept under other names.
        """
        if not self.checkpoint.exists():
            return False
        try:
            saved = torch.load(self.checkpoint, map_location="cpu", weights_only=True)
            self._check(saved)
            states = saved["parts"]
            if upgrade and saved["format"] == 1:
                states = {name: part.state_dict() for name, part in parts.items()} | upgrade(states)
            for name, part in parts.items():
                part.load_state_dict(states[name])
            self.states, self.curve = saved["states"], saved["curve"]
        except PushwiseError:
            raise
        except Exception as error:  # torch.load has no error type of its own.
            raise PushwiseError(f"{self.checkpoint}: damaged, or not a checkpoint") from error
        upgraded = states is not saved["parts"]
        if upgraded and self.fraction < 1:
            self._keep_old_files()
        return upgraded

    def finish_round(self, parts: dict[str, Stateful], measures: dict[str, float]) -> None:
        self.curve.append({"states": self.states, **measures})
        saved = {
            "format": CHECKPOINT_FORMAT,
            "recipe": asdict(self.recipe),
            "states": self.states,
            "curve": self.curve,
            "parts": {name: part.state_dict() for name, part in parts.items()},
        }
        with replacing(self.checkpoint) as scratch, scratch.open("wb") as file:
            torch.save(saved, file)
        draw_curves(self.curve, self.folder)

    def _keep_old_files(self) -> None:
        for path in (self.checkpoint, self.policy):
            kept = path.with_stem(f"{path.stem}-format-1")
            if path.exists() and not kept.exists():
                with replacing(kept) as scratch:
                    scratch.write_bytes(path.read_bytes())

    def _check(self, saved: dict[str, Any]) -> None:
        if saved["format"] > CHECKPOINT_FORMAT:
            raise PushwiseError(f"{self.checkpoint}: written by a newer Pushwise")
        for name, value in asdict(self.recipe).items():
            before = saved["recipe"].get(name, value)
            if name not in _MAY_CHANGE_ON_RESUME and before != value:
                raise PushwiseError(
                    f"{self.checkpoint}: this run has {name.replace('_', '-')} {before!r}, not "
                    f"{value!r}; repeat its options to resume it, or choose another --out"
                )
