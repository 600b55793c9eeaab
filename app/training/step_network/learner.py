"""Gradient steps on the network, shared by the teacher and Levin-loss methods."""

import re
from collections import defaultdict
from collections.abc import Callable
from random import Random
from typing import Any

import torch
from torch import Tensor

from ..muon import Muon
from ..run import Run, Stateful
from .examples import SYMMETRIES, Batch, Example, collate
from .export import export_policy, import_policy
from .migration import upgrade_parts
from .network import Boards, PolicyNetwork, Prediction

Losses = Callable[[Prediction, Batch, list[Any]], dict[str, Tensor]]
"""From a prediction, its batch and the examples' labels to named losses, each [layouts]."""

_CPU_PART = 64
"""The features of so many layouts fit a processor's cache."""
_IN_BLOCK = re.compile(r"blocks\..*\.matrix")
_ADAM_SHARE = 0.3
_WARM_UP, _STEADY_UNTIL = 0.003, 0.25


class Learner:
    """Muon on the blocks' convolutions, AdamW elsewhere; on a GPU if there is one."""

    def __init__(self, run: Run, default_rate: float, move_price: float = 0.0) -> None:
        recipe = run.recipe
        torch.manual_seed(recipe.seed)
        self.run, self._move_price = run, move_price
        self.rate = recipe.learning_rate or default_rate
        self.device = torch.accelerator.current_accelerator(True) or torch.device("cpu")
        self.network = (
            import_policy(recipe.start_from)
            if recipe.start_from
            else PolicyNetwork(recipe.channels, recipe.blocks)
        ).to(self.device)
        named = dict(self.network.named_parameters())
        matrices = [named.pop(name) for name in list(named) if _IN_BLOCK.fullmatch(name)]
        self.muon = Muon(matrices, weight_decay=0.02)
        self.adam = torch.optim.AdamW(
            named.values(), betas=(0.9, 0.98), weight_decay=0.01, fused=True
        )
        self.parts: dict[str, Stateful] = {
            "network": self.network,
            "muon": self.muon,
            "adam": self.adam,
        }
        self.precision = torch.bfloat16 if _has_fast_bfloat16(self.device) else torch.float32
        self._part = _CPU_PART if self.device.type == "cpu" else 4096
        # A converted network must learn before it matches the policy that it came from.
        if not run.resume(self.parts, upgrade_parts) or run.fraction < 1 or not run.policy.exists():
            self._export()

    def predict(self, examples: list[Example], symmetry: int = 0) -> tuple[Prediction, Batch]:
        arrays = collate(examples, symmetry)
        batch = Batch(*(torch.from_numpy(array).to(self.device) for array in arrays))
        boards = Boards(batch.neighbours, batch.layout_of_square, self.precision)
        return self.network(batch.planes, boards), batch

    def learn(
        self, examples: list[Example], losses_of: Losses, per_step: int, random: Random
    ) -> dict[str, Tensor]:
        """One pass in order. Returns each loss of each example, from before it was learnt."""
        found = defaultdict(list)
        for start in range(0, len(examples), per_step):
            batch = examples[start : start + per_step]
            for first in range(0, len(batch), self._part):
                part = batch[first : first + self._part]
                predicted = self.predict(part, random.randrange(SYMMETRIES))
                losses = losses_of(*predicted, [example.labels for example in part])
                (torch.stack(list(losses.values())).sum() / len(batch)).backward()
                for name, loss in losses.items():
                    found[name].append(loss.detach())
            self._step(len(batch))
            self.run.report("learning")
        return {name: torch.cat(parts) for name, parts in found.items()}

    def _step(self, states: int) -> None:
        """Apply the gradients gathered from `states` states."""
        self.run.states += states
        done = self.run.fraction
        rate = self.rate * max(min(done / _WARM_UP, 1, (1 - done) / (1 - _STEADY_UNTIL)), 0.01)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 3.0)
        for optimiser, share in ((self.muon, 1), (self.adam, _ADAM_SHARE)):
            optimiser.param_groups[0]["lr"] = rate * share
            optimiser.step()
            optimiser.zero_grad()

    def finish_round(self, measures: dict[str, float]) -> None:
        self.run.finish_round(self.parts, measures)
        self._export()

    def _export(self) -> None:
        export_policy(self.network, self.run.policy, self.run.recipe.sharpness, self._move_price)


def _has_fast_bfloat16(device: torch.device) -> bool:
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()
