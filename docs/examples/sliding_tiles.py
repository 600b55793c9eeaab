"""LevinTS on the 8-puzzle, guided by a policy of our own."""

import math

from pushwise import MarkovPolicy, UniformPolicy, bounds, levin_ts


class SlidingTiles:
    """A state lists the tiles row by row; 0 is the gap. An action is the square that slides."""

    start = (3, 2, 5, 6, 0, 4, 7, 8, 1)

    def is_goal(self, tiles):
        return tiles == tuple(range(9))

    def successors(self, tiles):
        gap = tiles.index(0)
        for square in range(9):
            if apart(square, gap) == 1:
                after = list(tiles)
                after[gap], after[square] = tiles[square], 0
                yield square, tuple(after)


class Homeward(MarkovPolicy):
    """Four times as likely to slide a tile toward its place as away from it."""

    def log_probabilities(self, tiles, actions):
        gap = tiles.index(0)
        weights = [4 if apart(gap, tiles[a]) < apart(a, tiles[a]) else 1 for a in actions]
        return [math.log(weight / sum(weights)) for weight in weights]


def apart(first, second):
    return abs(first // 3 - second // 3) + abs(first % 3 - second % 3)


for policy in (UniformPolicy(), Homeward()):
    actions, log_prob, expansions = levin_ts(SlidingTiles(), policy)
    bound = math.exp(bounds.levin_log_bound(len(actions), log_prob))
    print(f"{type(policy).__name__}: {len(actions)} moves, {expansions} expansions <= {bound:.0f}")
