"""Gradient steps on the default network, shared by the teacher and Levin-loss methods."""

import torch
from torch import Tensor

from app.training.run import Run, Stateful
from app.training.step_policy.export import export_policy, import_policy
from app.training.step_policy.network import PolicyNetwork, Prediction

_ADAM_SHARE = 0.3
_WARM_UP, _STEADY_UNTIL = 0.003, 0.25


class Learner:
    """Muon on the blocks' convolutions, AdamW elsewhere; on a GPU if there is one."""

    def __init__(self, run: Run, default_rate: float) -> None:
        recipe = run.recipe
        torch.manual_seed(recipe.seed)
        self.run = run
        self.rate = recipe.learning_rate or default_rate
        self.device = torch.accelerator.current_accelerator(True) or torch.device("cpu")
        self.network = (
            import_policy(recipe.start_from)
            if recipe.start_from
            else PolicyNetwork(recipe.channels, recipe.blocks)
        ).to(self.device)
        named = dict(self.network.named_parameters())
        matrices = [named.pop(name) for name in list(named) if name.endswith("matrix")]
        self.muon = torch.optim.Muon(matrices, weight_decay=0.02)
        self.adam = torch.optim.AdamW(named.values(), betas=(0.9, 0.98), weight_decay=0.01)
        self.parts: dict[str, Stateful] = {
            "network": self.network,
            "muon": self.muon,
            "adam": self.adam,
        }
        self._bfloat16 = _has_fast_bfloat16(self.device)
        run.resume(self.parts)
        export_policy(self.network, run.policy)

    def predict(self, planes: Tensor) -> Prediction:
        with torch.autocast(self.device.type, torch.bfloat16, enabled=self._bfloat16):
            return self.network(planes)

    def step(self, states: int) -> None:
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
        export_policy(self.network, self.run.policy)


def _has_fast_bfloat16(device: torch.device) -> bool:
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()
