"""The `pushes` method: solve the levels, fit the push policy to the solutions, and solve again."""

import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np
import torch

from ...bench.running.task import Task
from ...errors import PushwiseError
from ...levels.level import Level
from ...levels.library.catalog import open_collection
from ...solver.engine.board.cells import Board
from ...solver.engine.guidance.weights import (
    Shape,
    Weights,
    are_usable,
    load_weights,
    networks_of,
    save_weights,
)
from ...solver.engine.runtime.instructions.vectors import LANES
from ...solver.options import SolveOptions
from ..lessons import generated_levels
from ..recipe import Recipe
from ..run import Run, Stateful
from .examples import examples_of
from .fitting import by_size, fit
from .mining import mine
from .network import PushNetwork
from .solutions import Finding, Findings

LEARNING_RATE, FINE_TUNING_RATE = 0.003, 0.002

_SIDES = ("pushes", "pulls")
_PASSES = 5
_MOST_DOUBLINGS = 6
_MOST_CELLS = 600
"""Larger boards are rare, and would take most of the time."""
_GENERATED = 2000


def train_push_policy(run: Run) -> None:
    recipe = run.recipe
    torch.manual_seed(recipe.seed)
    networks = _first_networks(recipe)
    parts: dict[str, Stateful] = dict(zip(_SIDES, networks, strict=True))
    run.resume(parts)
    levels, findings = _levels(run), Findings(run.folder / "solutions.jsonl")
    # A new network would solve next to nothing, so the shipped one finds its first lessons.
    weights = _weights(networks) if run.curve or recipe.start_from else load_weights()
    while run.fraction < 1:
        # A first round that solves nothing is tried again, with more expansions each time.
        for doublings in range(min(len(run.curve), _MOST_DOUBLINGS), _MOST_DOUBLINGS + 1):
            _solve(run, levels, findings, weights, doublings)
            if solved := [level for level in levels if findings[level].moves]:
                break
        if not solved:
            findings.discard()
            raise PushwiseError(
                "found no solution to learn from; add easier levels, or raise --max-expansions"
            )
        easier = _easier_versions(levels, findings)
        _solve(run, [level for level in easier if findings[level].round < 0], findings, weights, 0)
        lessons = solved + [level for level in easier if findings[level].moves]
        measures = _learn(run, networks, lessons, findings, weights)
        if not are_usable((weights := _weights(networks)).array):
            raise PushwiseError("the training diverged; start again with a lower --learning-rate")
        run.finish_round(parts, {"solved": len(solved) / len(levels), **measures})
        save_weights(weights, run.policy)
    # A run that was stopped just after its last checkpoint has not saved them yet.
    save_weights(weights, run.policy)


def _first_networks(recipe: Recipe) -> list[PushNetwork]:
    if not recipe.start_from:
        return [PushNetwork(Shape(recipe.blocks, _width(recipe.channels))) for _ in _SIDES]
    weights = load_weights(recipe.start_from)
    return [PushNetwork.of(side, weights.rectified) for side in weights.array]


def _width(channels: int) -> int:
    """The compiled network takes its channels LANES at a time."""
    return LANES * max(channels // LANES, 1)


def _weights(networks: list[PushNetwork]) -> Weights:
    array = np.stack([network.weights() for network in networks])
    return Weights(array, bool(networks[0].rectified))


def _levels(run: Run) -> list[Level]:
    specs = run.recipe.levels
    given = (entry.level for spec in specs for entry in open_collection(spec))
    levels = list(given if specs else generated_levels(Random(run.recipe.seed), _GENERATED))
    usable = [
        level
        for level in levels
        if level and len(level.floor) <= _MOST_CELLS and not level.is_solved(level.start)
    ]
    reason = f"can't be played, start solved, or have over {_MOST_CELLS} floor squares"
    if not usable:
        raise PushwiseError(f"{', '.join(specs)}: no level to learn from: all {reason}")
    if len(usable) < len(levels):
        print(f"{len(levels) - len(usable):,} levels are left out: they {reason}", file=sys.stderr)
    return usable


def _easier_versions(levels: Sequence[Level], findings: Findings) -> list[Level]:
    versions = (rows for level in levels for rows in findings[level].easier)
    return list(dict.fromkeys(map(Level.from_rows, versions)))


def _solve(
    run: Run, levels: Sequence[Level], findings: Findings, weights: Weights, doublings: int
) -> None:
    """Levels still unsolved get more expansions; the others are solved anew, for fresh strays."""
    number, recipe, tasks = len(run.curve), run.recipe, []
    for index, level in enumerate(levels):
        known = findings[level]
        if known.round < number or (doublings > number and not known.moves):
            tasks.append(Task("", index, "", level.rows(), None, (int(not known.moves),), mine))
    with TemporaryDirectory() as folder:
        save_weights(weights, policy := Path(folder, "policy.npz"))
        again = SolveOptions(
            solver="classic",
            push_policy=str(policy),
            max_expansions=recipe.max_expansions,
            seed=Random(f"{recipe.seed} {number}").getrandbits(32),
        )
        longer = replace(again, max_expansions=recipe.max_expansions << doublings)
        with closing(run.executors()(iter(tasks), (again, longer), run.report)) as outcomes:
            for done, (_, record) in enumerate(outcomes, 1):
                run.report(f"solving {done:,} of {len(tasks):,}")
                if record["status"] == "error":
                    print(f"a level is left out: {record['detail']}", file=sys.stderr)
                found = (list(record.get(name, ())) for name in ("box_moves", "strays", "easier"))
                findings.add(levels[record["number"]], Finding(number, *found))


def _learn(
    run: Run, networks: list[PushNetwork], solved: list[Level], findings: Findings, weights: Weights
) -> dict[str, float]:
    recipe, compiled, lessons = run.recipe, networks_of(weights), []
    measures: dict[str, float] = {}
    rng = np.random.default_rng([recipe.seed, len(run.curve)])
    for level in solved:
        run.report("describing")
        _, moves, strays, _ = findings.checked(level, board := Board.of(level))
        lessons.append(examples_of(board, np.array(moves), strays, compiled, rng))

    def on_batch(count: int) -> None:
        run.states += count
        run.report("learning")

    rate = recipe.learning_rate or (FINE_TUNING_RATE if recipe.start_from else LEARNING_RATE)
    for side, network in enumerate(networks):
        groups = by_size(lesson[side] for lesson in lessons)
        losses = fit(network, groups, _PASSES, rate, rng, on_batch)
        measures |= {f"{_SIDES[side]}: {name} loss": loss for name, loss in losses.items()}
    return measures
