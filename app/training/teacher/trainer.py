"""The `teacher` method: learn from exact distances."""

from concurrent.futures import Executor, Future
from random import Random

from ..run import Run
from ..step_network.examples import Example
from ..step_network.learner import Learner
from ..workers import worker_pool
from .losses import teacher_losses
from .rounds import prepare_round

LEARNING_RATE, FINE_TUNING_RATE = 0.008, 0.004

_EXAMPLES_PER_STEP = 256
_LEVELS_PER_ROUND, _STATES_PER_LEVEL = 2500, 30
_REPLAYED_SHARE = 0.75
_MOVE_PRICE = 0.1
"""Blends the distances into the logits. More costs expansions on hard levels."""
_MINE_FROM = 0.4
"""Before this share of the run, a new network's mistakes are no better than random ones."""


def train_on_teacher(run: Run) -> None:
    learner = Learner(
        run, FINE_TUNING_RATE if run.recipe.start_from else LEARNING_RATE, _MOVE_PRICE
    )
    if run.fraction >= 1:
        return
    with worker_pool(1) as pool:
        upcoming = _order_round(pool, run, len(run.curve), run.states)
        while run.fraction < 1:
            run.report("labelling")
            examples = upcoming.result()
            states_after = run.states + round(len(examples) * (1 + _REPLAYED_SHARE))
            if states_after < run.recipe.states:
                upcoming = _order_round(pool, run, len(run.curve) + 1, states_after)
            learner.finish_round(_learn(learner, examples))


def _order_round(pool: Executor, run: Run, number: int, states: int) -> Future[list[Example]]:
    count = min(_LEVELS_PER_ROUND, max(run.recipe.states - states, 0) // _STATES_PER_LEVEL + 50)
    worth_mining = run.recipe.start_from or states >= _MINE_FROM * run.recipe.states
    policy = run.policy if worth_mining else None
    return pool.submit(prepare_round, run.recipe, number, count, policy)


def _learn(learner: Learner, examples: list[Example]) -> dict[str, float]:
    """Learn from every example, and again, turned another way, from those that went worst.

    Returns the mean of each loss when its example was first seen.
    """
    random = Random(f"{learner.run.recipe.seed} {len(learner.run.curve)}")
    random.shuffle(examples)
    losses = learner.learn(examples, teacher_losses, _EXAMPLES_PER_STEP, random)
    if not losses:
        return {}
    errors = losses["step"] + losses["dead"]
    worst = errors.argsort(descending=True)[: round(len(examples) * _REPLAYED_SHARE)].tolist()
    random.shuffle(worst)
    learner.learn([examples[index] for index in worst], teacher_losses, _EXAMPLES_PER_STEP, random)
    return {f"{name} loss": loss.mean().item() for name, loss in losses.items()}
