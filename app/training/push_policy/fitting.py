"""One round of training for the push policy of `classic`. Needs the train extra.

    python -m app.training.push_policy.fitting SOLUTIONS.json LEVELS...

Solves the levels with the present weights, keeps the shortest solution of each in SOLUTIONS.json,
fits the network to them played forward and backward, and overwrites the weights.
"""

import argparse
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import torch

from app.levels.library.catalog import open_collection
from app.solver.engine.board.cells import Board, Cell
from app.solver.engine.board.position import Position
from app.solver.engine.board.regions import label_regions
from app.solver.engine.board.routes import Routes, explore_box, player_region
from app.solver.engine.board.table import TALLY
from app.solver.engine.classic.examine import Workspace, examine, new_workspace
from app.solver.engine.classic.moves import FEATURES, ONE, Heading, list_moves, new_heading
from app.solver.engine.classic.push_policy import (
    HIDDEN,
    WEIGHT_ONE,
    WEIGHTS_FILE,
    load_weights,
    set_costs,
)
from app.solver.engine.classic.search import find_moves
from app.solver.engine.runtime.arrays import Array, Record
from app.solver.engine.runtime.jit import in_place
from app.solver.search.monitor import Monitor, Stopped

_LIKELY, _OTHERS = 20, 19
"""Rivals kept for each move played: the likeliest, and a sample that stands for the rest."""


@in_place
def _play(step: Array, position: Position, routes: Routes, player: Cell, moves: Array) -> Cell:
    """Make the moves, correcting their regions. Returns the last one's, or 0 if one is illegal."""
    blocked, region = position.blocked, position.region
    for row in range(len(moves)):
        box, target, after = moves[row, 0], moves[row, 1], 0
        if not blocked[box]:
            return 0
        label_regions(step, blocked, region, position.size, position.queue)
        count, root = explore_box(
            step, blocked, region, box, region[player], position.allowed, False, routes
        )
        for index in range(1, count):
            if routes.stops[index].cell == target and after != moves[row, 2]:
                after = player_region(step, routes.cuts, root, target, routes.stops[index].side)[1]
        if not after:
            return 0
        blocked[target], moves[row, 2], player = 1, after, after
    return player


def tidy(space: Workspace, moves: Array) -> Array:
    """Join two moves of one box wherever the moves between them allow it."""
    board, position = space.board, space.position
    position.allowed[:] = 1

    def joined(first: int, blocked: Array, player: Cell) -> Array | None:
        for second in first + 1 + np.flatnonzero(moves[first + 1 :, 0] == moves[first, 1])[:1]:
            between, move = moves[first + 1 : second], moves[second : second + 1].copy()
            move[0, 0] = moves[first, 0]
            neither = [[between]] if move[0, 0] == move[0, 1] else []
            for parts in (*neither, [move, between], [between, move]):
                trial = np.concatenate([*parts, moves[second + 1 :]])
                position.blocked[:] = blocked
                if _play(board.step, position, space.routes, player, trial):
                    return np.concatenate([moves[:first], trial])
        return None

    before = len(moves) + 1
    while len(moves) < before:
        before, first, blocked, player = len(moves), 0, board.start, board.player
        while first < len(moves):
            if (shorter := joined(first, blocked, player)) is not None:
                moves = shorter
                continue
            position.blocked[:] = blocked
            player = _play(board.step, position, space.routes, player, moves[first : first + 1])
            blocked, first = position.blocked.copy(), first + 1
    return moves


@in_place
def _weigh(space: Workspace, heading: Heading, weights: Array, tally: Record) -> int:
    board, position, routes, moves, _ = space
    boxes = examine(space, heading, False, tally)[0]
    count = list_moves(board.step, position, heading, routes, moves, 0, boxes, tally)[0]
    set_costs(weights, moves.features, moves.moves, count)
    return count


def examples(
    board: Board, moves: Array, pulls: bool, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """For each move: features with the move played first, and the log of each row's weight."""
    space, tally = new_workspace(board), np.zeros(1, TALLY)[0]
    heading = new_heading(board, pulls, space.routes, Monitor())
    position, scene = space.position, space.moves.scene
    position.blocked[:], scene["player"] = heading.origin, moves[-1, 2]
    if pulls:
        moves = np.column_stack([moves[1:, 1], moves[1:, 0], moves[:-1, 2]])[::-1]
    for number, (box, target, player) in enumerate(moves):
        position.boxes[:] = position.blocked.nonzero()[0][1:]
        # The start's region has no name until the first move has been made.
        count = _weigh(space, heading, load_weights()[int(pulls)], tally) if number or pulls else 0
        listed = space.moves.moves[:count]
        played = (listed["box"] == box) & (listed["target"] == target)
        played &= listed["player"] == player
        if played.any() and count > 1:
            order = np.argsort(np.where(played, -1, listed["cost"]), kind="stable")
            rest = order[1 + _LIKELY :]
            rows = [*order[: 1 + _LIKELY], *rng.permutation(rest)[:_OTHERS]]
            features = np.zeros((1 + _LIKELY + _OTHERS, FEATURES), np.int16)
            features[: len(rows)] = space.moves.features[rows]
            log_weights = np.where(np.arange(len(features)) < len(rows), 0, -1e9)
            log_weights[1 + _LIKELY :] += np.log(max(1, len(rest) / _OTHERS))
            yield features, log_weights.astype(np.float32)
        position.blocked[box], position.blocked[target] = 0, 1
        scene["player"], scene["last_box"], scene["last_target"] = player, box, target


def fit(data: list[tuple[Array, Array]], epochs: int) -> Array:
    torch.manual_seed(0)
    features, log_weights = (torch.from_numpy(np.stack(part)) for part in zip(*data, strict=True))
    rows = (0.1 * torch.randn(HIDDEN + 2, FEATURES)).requires_grad_()
    optimiser = torch.optim.AdamW([rows], weight_decay=0.03)
    steps = epochs * (len(data) // 128 + 1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.03, total_steps=steps)
    losses = []
    for _ in range(steps):
        batch = torch.randint(len(data), (128,))
        sums = features[batch] / ONE @ rows[: HIDDEN + 1].T
        scores = sums[..., :HIDDEN].relu() @ rows[HIDDEN + 1, :HIDDEN] + sums[..., HIDDEN]
        loss = -(scores + log_weights[batch]).log_softmax(dim=1)[:, 0].mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
    print(f"{len(data)} moves, {np.mean(losses[-steps // epochs :]):.3f} nats each", flush=True)
    weights = (rows.detach().numpy() * WEIGHT_ONE).round().astype(int)
    weights[HIDDEN + 1, HIDDEN:] = 0
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solutions", type=Path)
    parser.add_argument("levels", nargs="+")
    parser.add_argument("--expansions", type=int, default=3000, help="for each level; 0 only fits")
    parser.add_argument("--epochs", type=int, default=8)
    arguments = parser.parse_args()
    known = json.loads(arguments.solutions.read_text()) if arguments.solutions.exists() else {}
    solved = []
    for entry in (entry for spec in arguments.levels for entry in open_collection(spec)):
        board, name = Board.of(entry.playable()), "|".join(entry.rows)
        space, monitor = new_workspace(board), Monitor(max_expansions=arguments.expansions)
        with suppress(Stopped):
            if (found := find_moves(space, load_weights(), monitor)) is not None:
                moves = tidy(space, found).tolist()
                known[name] = min(moves, known.get(name, moves), key=len)
        if name in known:
            solved.append((board, np.array(known[name])))
    arguments.solutions.write_text(json.dumps(known))
    print(f"{len(solved)} levels solved", flush=True)
    rng, weights = np.random.default_rng(0), []
    for pulls in (False, True):
        data = [pair for board, moves in solved for pair in examples(board, moves, pulls, rng)]
        weights.append(fit(data, arguments.epochs).tolist())
    text = json.dumps({"version": 1, "weights": weights}).replace("], [", "],\n[")
    WEIGHTS_FILE.write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main()
