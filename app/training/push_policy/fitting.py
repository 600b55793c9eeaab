"""Fits one side's network to its examples."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional as F

from ...solver.engine.runtime.arrays import Array
from ..muon import Muon
from .network import PushNetwork

_BATCH = 64
_WARM_UP = 0.02
_ADAM_SHARE = 0.5
_NEVER = -1e4


def by_size(lessons: Iterable[Array]) -> list[Array]:
    groups = defaultdict(list)
    for examples in lessons:
        groups[examples.dtype].append(examples)
    # As bytes, because NumPy copies records field by field.
    return [
        np.concatenate([each.view(np.uint8) for each in group]).view(kind)
        for kind, group in groups.items()
    ]


def batches(groups: list[Array], rng: np.random.Generator) -> Iterator[Array]:
    """One pass, in random order."""
    parts = [
        (group, rows)
        for group in groups
        if len(group)
        for rows in np.array_split(rng.permutation(len(group)), -(-len(group) // _BATCH))
    ]
    for index in rng.permutation(len(parts)):
        group, rows = parts[index]
        yield group.take(rows)


def losses(network: PushNetwork, examples: Array) -> dict[str, Tensor]:
    """Sums over the batch."""
    scores, doubt, log_moves_left = network(examples)
    stands_for, good, moves_left = (
        torch.from_numpy(examples[name].copy()) for name in ("stands_for", "good", "moves_left")
    )
    log_probs = (scores + stands_for.log().clamp(min=_NEVER)).log_softmax(1)
    is_good = torch.arange(scores.shape[1]) < good[:, None]
    any_good = log_probs.masked_fill(~is_good, _NEVER).logsumexp(1)
    solving = (moves_left > 0).float()
    length_error = F.smooth_l1_loss(
        log_moves_left, moves_left.clamp(min=1).log(), reduction="none", beta=0.2
    )
    return {
        # A search pays for one path, so the policy should settle on one order of the moves.
        "first move": -0.3 * (log_probs[:, 0] * (good > 0)).sum(),
        "any good move": -0.7 * (any_good * (good > 0)).sum(),
        "doubt": F.binary_cross_entropy_with_logits(doubt, 1 - solving, reduction="sum"),
        "moves left": 0.5 * (length_error * solving).sum(),
    }


def fit(
    network: PushNetwork,
    groups: list[Array],
    passes: int,
    rate: float,
    rng: np.random.Generator,
    on_batch: Callable[[int], None],
) -> dict[str, float]:
    """The rate falls to zero. Returns the mean losses of the last pass."""
    muon = Muon(network.matrices, weight_decay=0.01)
    adam = torch.optim.AdamW([network.rows], betas=(0.9, 0.98))
    count, seen = sum(map(len, groups)), 0
    for _ in range(passes):
        means: dict[str, float] = defaultdict(float)
        for examples in batches(groups, rng):
            seen += len(examples)
            done = seen / (passes * count)
            terms = losses(network, examples)
            (torch.stack(list(terms.values())).sum() / _BATCH).backward()
            for optimiser, share in ((muon, 1), (adam, _ADAM_SHARE)):
                optimiser.param_groups[0]["lr"] = share * rate * min(done / _WARM_UP, 1.01 - done)
                optimiser.step()
                optimiser.zero_grad()
            for name, term in terms.items():
                means[name] += term.item() / count
            on_batch(len(examples))
    return means
