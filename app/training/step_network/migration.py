"""The weights of a network of policy format 1, carried into today's."""

from typing import Any

import torch
from torch import Tensor

from ...solver.policies.planes import LAYOUT_IN_STATE
from .network import PolicyNetwork

# The old head's channels: 0 to 7 are the logits and losing pushes, 12 and 13 length and deadness.
_OLD_MAPS, _NEW_MAPS = [*range(8), 12, 13], [*range(8), 16, 17]
_OLD_SUMMARY = [4, 5]


def is_format_1(weights: dict[str, Tensor]) -> bool:
    return "stem.weight" in weights


def upgrade_parts(parts: dict[str, Any]) -> dict[str, Any]:
    """A checkpoint's network. The optimisers' moments, a few steps' worth, start afresh."""
    return {"network": from_format_1(parts["network"])}


def from_format_1(old: dict[str, Tensor]) -> dict[str, Tensor]:
    """Every weight that has a counterpart; the heads that are new start at zero.

    The old network also saw the player and computed on walls, so this one must learn to do without.
    """
    channels = len(old["stem.bias"])
    blocks = sum(name.endswith(".first.matrix") for name in old)
    new = {
        name: old[name] if name.startswith("blocks.") else torch.zeros_like(fresh)
        for name, fresh in PolicyNetwork(channels, blocks).state_dict().items()
    }
    new["stem.matrix"] = _as_matrix(old["stem.weight"][:, list(LAYOUT_IN_STATE)])
    new["stem.bias"] = old["stem.bias"]
    new["maps.matrix"][_NEW_MAPS] = _as_matrix(old["maps.weight"][_OLD_MAPS])
    new["maps.bias"][_NEW_MAPS] = old["maps.bias"][_OLD_MAPS]
    # The second half read the player's square, for which the board's mean now stands in.
    new["summary.0.weight"] = old["summary.0.weight"].unflatten(1, (2, channels)).sum(1)
    new["summary.0.bias"] = old["summary.0.bias"]
    for name in ("summary.2.weight", "summary.2.bias"):
        new[name] = old[name][_OLD_SUMMARY]
    return new


def _as_matrix(kernel: Tensor) -> Tensor:
    return kernel.permute(0, 2, 3, 1).flatten(1)
