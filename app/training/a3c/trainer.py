"""The `a3c` method: the paper's network and trainer (its Appendix A).

Worker processes share the weights and RMSProp's statistics, and update both without locks.
"""

import functools
from collections.abc import Sequence
from random import Random

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional as F

from ...errors import PushwiseError
from ...levels.generator import generate_level
from ...levels.level import Level
from ...solver.policies.model import StepModel
from ..curves import BY_CHANCE
from ..level_source import LevelSource
from ..recipe import Recipe
from ..run import Run, Stateful
from ..step_network.export import write_onnx
from ..workers import worker_pool
from .episodes import SIDE, Episode, random_play_success

LEARNING_RATE, RMS_DECAY, RMS_EPSILON = 4e-4, 0.99, 0.1
DISCOUNT, ENTROPY_WEIGHT = 0.99, 0.005

# The paper does not give these.
_VALUE_WEIGHT, _UNROLL, _EPISODES_AT_ONCE = 0.1, 8, 16

_UPDATES_PER_TASK, _MOST_TASKS_PER_ROUND = 16, 24
_STEPS_PER_TASK = _UPDATES_PER_TASK * _UNROLL * _EPISODES_AT_ONCE
_LEVELS_PER_ROUND = 1000
_SMALL_SIDE = 6


class PaperNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(
            *(nn.Conv2d(4, 64, 4), nn.ReLU(), nn.Conv2d(64, 64, 3), nn.ReLU(), nn.Flatten()),
            *(nn.Linear(64 * 5 * 5, 512), nn.ReLU()),
        )
        self.actor, self.critic = nn.Linear(512, 4), nn.Linear(512, 1)
        for layer in self.body:
            if isinstance(layer, nn.Conv2d | nn.Linear):
                nn.init.kaiming_normal_(layer.weight)

    def forward(self, planes: Tensor) -> tuple[Tensor, Tensor]:
        """[batch, 4, 8, 8] to logits [batch, 4] and values [batch]."""
        floor, goal, box, player = F.pad(planes, (1, 1, 1, 1)).unbind(1)
        # wall − 1: the first layer's bias absorbs the shift, and a board that is mostly wall no
        # longer swamps the gradient. With the plain wall plane, learning takes far longer to start.
        hidden = self.body(torch.stack([-floor, player, goal, box], 1))
        return self.actor(hidden), self.critic(hidden)[:, 0]


class SharedRMSProp(nn.Module):
    """RMSProp with ε under the root, as the paper's 0.1 assumes; torch's has it outside."""

    def __init__(self, network: nn.Module, rate: float) -> None:
        super().__init__()
        self.rate = rate
        self.squares = nn.ParameterList(torch.zeros_like(each) for each in network.parameters())

    @torch.no_grad()
    def step(self, network: nn.Module, gradients: Sequence[Tensor]) -> None:
        for weight, square, gradient in zip(
            network.parameters(), self.squares, gradients, strict=True
        ):
            square.mul_(RMS_DECAY).addcmul_(gradient, gradient, value=1 - RMS_DECAY)
            weight.addcdiv_(gradient, (square + RMS_EPSILON).sqrt_(), value=-self.rate)


class Worker:
    """Acts in several episodes at once with its own copy of the weights, and updates the shared."""

    current: "Worker"

    def __init__(self, shared: PaperNetwork, optimiser: SharedRMSProp, recipe: Recipe) -> None:
        self._shared, self._optimiser, self._recipe = shared, optimiser, recipe
        self._local = PaperNetwork()
        self._episodes: list[Episode] = []

    def run_task(self, round_number: int, task: int) -> list[bool]:
        """Whether each episode that ended was won."""
        self._levels = round_levels(self._recipe, round_number)
        self._random = Random(f"{self._recipe.seed} {round_number} {task}")
        torch.manual_seed(self._random.getrandbits(32))
        self._episodes = self._episodes or [self._new_episode() for _ in range(_EPISODES_AT_ONCE)]
        self._outcomes: list[bool] = []
        for _ in range(_UPDATES_PER_TASK):
            self._local.load_state_dict(self._shared.state_dict())
            gradients = torch.autograd.grad(self._unroll(), list(self._local.parameters()))
            self._optimiser.step(self._shared, gradients)
        return self._outcomes

    def _new_episode(self) -> Episode:
        return Episode(self._random.choice(self._levels))

    def _observe(self) -> Tensor:
        return torch.from_numpy(np.stack([episode.planes() for episode in self._episodes]))

    def _act(self, actions: Tensor) -> tuple[Tensor, Tensor]:
        """Each episode's reward, and the discount of what follows: 0 where it ended."""
        rewards, discounts = [], []
        for index, action in enumerate(actions.tolist()):
            episode = self._episodes[index]
            rewards.append(episode.act(action))
            discounts.append(0.0 if episode.is_over else DISCOUNT)
            if episode.is_over and not episode.is_won:
                # The network can't see the clock, so a position keeps its value when time is up.
                _, value = self._local(torch.from_numpy(episode.planes())[None])
                rewards[-1] += DISCOUNT * value.item()
            if episode.is_over:
                self._outcomes.append(episode.is_won)
                self._episodes[index] = self._new_episode()
        return torch.tensor(rewards), torch.tensor(discounts)

    def _unroll(self) -> Tensor:
        """Play a few steps and return their actor-critic loss."""
        seen, taken, feedback = [], [], []
        with torch.no_grad():
            for _ in range(_UNROLL):
                seen.append(self._observe())
                taken.append(torch.multinomial(self._local(seen[-1])[0].softmax(1), 1)[:, 0])
                feedback.append(self._act(taken[-1]))
            returns = [self._local(self._observe())[1]]
        for rewards, discounts in reversed(feedback):
            returns.insert(0, rewards + discounts * returns[0])
        logits, values = self._local(torch.cat(seen))
        policy = torch.distributions.Categorical(logits=logits)
        advantages = torch.cat(returns[:-1]) - values
        actor = -policy.log_prob(torch.cat(taken)) * advantages.detach()
        return (actor + _VALUE_WEIGHT * advantages**2 - ENTROPY_WEIGHT * policy.entropy()).sum()


@functools.lru_cache(maxsize=1)
def round_levels(recipe: Recipe, number: int) -> list[Level]:
    """The user's levels that fit the network; with none given, new small one-box levels."""
    if not recipe.levels:
        random = Random(f"{recipe.seed} {number}")
        seeds = (random.getrandbits(48) for _ in range(_LEVELS_PER_ROUND))
        return [generate_level(seed, _SMALL_SIDE, _SMALL_SIDE, 1) for seed in seeds]
    levels = [
        level
        for level in LevelSource.of(recipe.levels).take(number, _LEVELS_PER_ROUND)
        if max(level.width, level.height) <= SIDE and not level.is_solved(level.start)
    ]
    if not levels:
        raise PushwiseError(
            f"{', '.join(recipe.levels)}: a3c needs levels of at most {SIDE}×{SIDE}"
        )
    return levels


def _start_worker(shared: PaperNetwork, optimiser: SharedRMSProp, recipe: Recipe) -> None:
    torch.set_num_threads(1)
    Worker.current = Worker(shared, optimiser, recipe)


def _run_task(round_number: int, task: int) -> list[bool]:
    return Worker.current.run_task(round_number, task)


def train_with_a3c(run: Run) -> None:
    recipe = run.recipe
    torch.manual_seed(recipe.seed)
    network = PaperNetwork()
    optimiser = SharedRMSProp(network, recipe.learning_rate or LEARNING_RATE)
    parts: dict[str, Stateful] = {"network": network, "rmsprop": optimiser}
    run.resume(parts)
    chance = random_play_success(round_levels(recipe, 0), Random(recipe.seed))
    inputs = {"planes": torch.ones(1, 4, SIDE - 2, SIDE - 2)}
    shared = (network.share_memory(), optimiser.share_memory(), recipe)
    with worker_pool(recipe.workers, functools.partial(_start_worker, *shared)) as pool:
        while True:
            write_onnx(network, inputs, ["logits", "value"], StepModel.FORMAT, run.policy)
            if run.fraction >= 1:
                return
            count = min(_MOST_TASKS_PER_ROUND, -((run.states - recipe.states) // _STEPS_PER_TASK))
            outcomes = []
            for ended in pool.map(_run_task, [len(run.curve)] * count, range(count)):
                outcomes += ended
                run.states += _STEPS_PER_TASK
                run.report("playing")
            success = sum(outcomes) / len(outcomes)
            run.finish_round(parts, {"episodes won": success, "episodes won" + BY_CHANCE: chance})
