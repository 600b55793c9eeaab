"""The paper's uniform row under other ways of counting than ours.

python benchmarks/uniform_counting.py boxoban/unfiltered/test
"""

import argparse
import heapq
import math

import numba
import numpy as np

from pushwise import Level, open_collection

LIMIT = 100_000
PLAYER_SHIFT = 56
"""A state is a bit for each floor square with a box, and above those the player's square."""
WALL = -1
WAYS = {
    "ours": (False, False),
    "blocked steps are actions": (True, False),
    "cut nodes count": (False, True),
    "both": (True, True),
}


@numba.njit
def step(beside: np.ndarray, state: int, direction: int) -> int:
    """The next state; the same one if the step is blocked."""
    boxes = state & ((1 << PLAYER_SHIFT) - 1)
    target = beside[state >> PLAYER_SHIFT, direction]
    if target == WALL:
        return state
    if boxes >> target & 1:
        beyond = beside[target, direction]
        if beyond == WALL or boxes >> beyond & 1:
            return state
        boxes ^= 1 << target | 1 << beyond
    return target << PLAYER_SHIFT | boxes


@numba.njit
def search(
    beside: np.ndarray, start: int, goals: int, blocked_act: bool, cuts_count: bool
) -> tuple[int, int]:
    """The expansions, and the solution's length or 0."""
    fringe, visited = [(0.0, 0, start, 1, 0.0)], {-1: 0.0}
    expansions = age = 0
    while fringe and expansions < LIMIT:
        _, _, state, d0, log_prob = heapq.heappop(fringe)
        if state in visited and visited[state] >= log_prob:
            expansions += cuts_count
            continue
        expansions += 1
        if state & goals == goals:
            return expansions, d0 - 1
        visited[state] = log_prob
        actions = 0
        for direction in range(4):
            actions += blocked_act or step(beside, state, direction) != state
        log_prob -= math.log(max(actions, 1))
        for direction in range(4):
            child = step(beside, state, direction)
            is_cut = child in visited and visited[child] >= log_prob
            if (blocked_act or child != state) and (cuts_count or not is_cut):
                age += 1
                heapq.heappush(fringe, (math.log(d0 + 1) - log_prob, age, child, d0 + 1, log_prob))
    return expansions, 0


def packed(level: Level) -> tuple[np.ndarray, int, int]:
    bits = {square: bit for bit, square in enumerate(sorted(level.floor))}
    if len(bits) > PLAYER_SHIFT:
        raise SystemExit(f"{level.title}: has more than {PLAYER_SHIFT} floor squares")
    beside = [[bits.get(square + offset, WALL) for offset in level.offsets] for square in bits]
    boxes, goals = (sum(1 << bits[at] for at in each) for each in (level.start.boxes, level.goals))
    return np.array(beside), bits[level.start.player] << PLAYER_SHIFT | boxes, goals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("levels")
    parser.add_argument("--way", choices=WAYS, action="append", help="default: all")
    arguments = parser.parse_args()
    levels = [packed(entry.playable()) for entry in open_collection(arguments.levels)]
    for way in arguments.way or WAYS:
        results = [search(*level, *WAYS[way]) for level in levels]
        lengths = [length for _, length in results if length] or [0]
        print(
            f"{way}: {np.count_nonzero(lengths):,} solved, average length {np.mean(lengths):.1f}, "
            f"longest {max(lengths)}, {sum(count for count, _ in results):,} expansions",
            flush=True,
        )


if __name__ == "__main__":
    main()
