"""The `teacher` method: learn from exact distances, one pass over each round's positions."""

from collections import defaultdict
from concurrent.futures import Executor, Future

import torch

from app.training.run import Run
from app.training.step_policy.learner import Learner
from app.training.step_policy.losses import teacher_losses
from app.training.step_policy.planes import to_planes
from app.training.step_policy.rounds import prepare_round
from app.training.step_policy.teacher import Examples
from app.training.workers import worker_pool

LEARNING_RATE = 0.008

_PARTS_PER_BATCH = 2
"""A part holds one board size, so a step can mix sizes."""
_LEVELS_PER_ROUND, _STATES_PER_LEVEL = 4000, 16
_MINE_FROM = 0.4
"""Before this share of the run, the policy's mistakes are no better than random ones."""


def train_on_teacher(run: Run) -> None:
    learner = Learner(run, LEARNING_RATE)
    with worker_pool(1) as pool:
        upcoming = _order_round(pool, run, len(run.curve), run.states)
        while run.fraction < 1:
            run.report("labelling")
            batches = upcoming.result()
            states_after = run.states + sum(len(batch.grids) for batch in batches)
            upcoming = _order_round(pool, run, len(run.curve) + 1, states_after)
            learner.finish_round(_learn(learner, batches))


def _order_round(pool: Executor, run: Run, number: int, states: int) -> Future[list[Examples]]:
    count = min(_LEVELS_PER_ROUND, max(run.recipe.states - states, 0) // _STATES_PER_LEVEL + 50)
    policy = run.policy if states >= _MINE_FROM * run.recipe.states else None
    return pool.submit(prepare_round, run.recipe, number, count, policy)


def _learn(learner: Learner, batches: list[Examples]) -> dict[str, float]:
    """One pass. Returns the mean of each loss, taken before the step that learns from it."""
    totals: dict[str, float] = defaultdict(float)
    for start in range(0, len(batches), _PARTS_PER_BATCH):
        parts = batches[start : start + _PARTS_PER_BATCH]
        for grids, *labels in parts:
            planes, *targets = (
                torch.from_numpy(array).to(learner.device) for array in (to_planes(grids), *labels)
            )
            losses = teacher_losses(learner.predict(planes), planes, *targets)
            (torch.stack(list(losses.values())).sum() / len(parts)).backward()
            for name, loss in losses.items():
                totals[f"{name} loss"] += loss.item() / len(batches)
        learner.step(sum(len(part.grids) for part in parts))
        learner.run.report("learning")
    return totals
