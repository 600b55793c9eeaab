"""Where one box can go, against a plain search over the box and the player."""

import random

import numpy as np
import pytest

from pushwise.levels.generator import generate_level
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.routes import explore_box, find_cuts, new_routes


def region_of(step, blocked, cell):
    found = [cell]
    for here in found:
        found += {each for each in step[here] if each not in blocked} - set(found)
    return frozenset(found)


def places(step, others, box, player, pulls):
    """The fewest moves to each (cell of the box, region of the player)."""
    found = {(box, region_of(step, others | {box}, player)): 0}
    pending = list(found)
    for here, region in pending:
        for side in range(4):
            target = step[here][side if pulls else side ^ 1]
            after = step[target][side] if pulls else here
            if step[here][side] in region and not {target, after} & others:
                place = target, region_of(step, others | {target}, after)
                if place not in found:
                    found[place] = found[here, region] + 1
                    pending.append(place)
    return {(cell, min(region), len(region)): moves for (cell, region), moves in found.items()}


@pytest.mark.parametrize("pulls", [False, True])
def test_every_place_is_found_once_by_the_fewest_moves(pulls):
    rng, compared = random.Random(0), 0
    for seed in range(60):
        board = Board.of(generate_level(seed % 15, 9, 9, 3))
        step, cells = board.step.tolist(), len(board.step)
        player, *boxes = rng.sample(range(1, cells), rng.randint(2, 9))
        blocked, routes = np.zeros(cells, np.uint8), new_routes(cells)
        blocked[[0, *boxes]] = 1
        find_cuts(board.step, blocked, routes.cuts)
        region = min(region_of(step, {0, *boxes}, player))
        for box in boxes:
            count = explore_box(board.step, routes, box, region, np.ones_like(blocked), pulls)
            stops = routes.stops[["cell", "player", "room", "length"]][:count].tolist()
            expected = places(step, {0, *boxes} - {box}, box, player, pulls)
            assert sorted(stops) == sorted((*place, moves) for place, moves in expected.items())
            compared += count
    assert compared > 1000
