from pushwise.levels.floor import reach, walk
from pushwise.levels.generator import generate_level
from pushwise.levels.lurd import replay


def test_walks_are_as_short_as_the_rules_allow_and_move_no_box():
    for seed in range(8):
        level = generate_level(seed, 9, 8, 4)
        lengths, ring = {}, {level.start}
        for length in range(len(level.floor)):
            lengths |= {state.player: length for state in ring}
            stepped = filter(None, (level.step(state, way) for state in ring for way in range(4)))
            ring = {s for s in stepped if s.boxes == level.start.boxes and s.player not in lengths}
        assert reach(level, level.start) == set(lengths)
        for target in range(level.width * level.height):
            steps = walk(level, level.start, target)
            assert (None if steps is None else len(steps)) == lengths.get(target)
            if steps:
                assert replay(level, steps)[1] == (target, level.start.boxes)
