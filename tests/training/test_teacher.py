from collections import deque
from random import Random

import numpy as np
import pytest

from pushwise import Level, generate_level
from pushwise.levels.collection import Entry
from pushwise.levels.floor import Floor
from pushwise.levels.formats.writers import to_sok
from pushwise.solver.policies.model import load_model
from pushwise.solver.policies.planes import BOX, GOAL
from pushwise.training.recipe import Recipe
from pushwise.training.step_network.examples import SYMMETRIES, collate
from pushwise.training.teacher.distances import DEAD, DistanceTable
from pushwise.training.teacher.labelling import Student, Teacher
from pushwise.training.teacher.rounds import prepare_round
from tests.solver.models import write_push_policy


def moves_to_win(level, start):
    """Forward breadth-first search, where the teacher's is backward."""
    depths, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        if level.is_solved(state):
            return depths[state]
        for direction in range(4):
            if (after := level.step(state, direction)) and after not in depths:
                depths[after] = depths[state] + 1
                queue.append(after)
    return DEAD


def teacher_of(level):
    return Teacher(DistanceTable(Floor(level)), Random(0))


def pushed(level, state, place):
    row, direction = divmod(place, 4)
    after = level.step(state._replace(player=sorted(level.floor)[row]), direction)
    assert after.boxes != state.boxes
    return after


@pytest.mark.parametrize("seed", range(6))
def test_labels_agree_with_forward_search(seed):
    level = generate_level(seed, 7, 6, 2)
    teacher = teacher_of(level)
    for state in [level.start, *teacher.positions(level.start)]:
        example, fewest = teacher.label(state), moves_to_win(level, state)
        afters = [pushed(level, state, place) for place in example.places]
        assert example.labels == [moves_to_win(level, after) for after in afters]
        totals = [w + 1 + left for w, left in zip(example.walks[0], example.labels, strict=True)]
        assert min([DEAD, *totals]) == fewest
        if fewest == DEAD:
            assert not example.plan
            continue
        assert totals[example.places.index(example.plan[0])] == fewest
        for place in example.plan:
            state = pushed(level, state, place)
        assert level.is_solved(state)


def test_some_picked_positions_are_dead_and_most_are_not():
    dead = []
    for seed in range(30):
        teacher = teacher_of(level := generate_level(seed, 7, 6, 2))
        dead += [not teacher.label(state).plan for state in teacher.positions(level.start)]
    assert 0.03 < np.mean(dead) < 0.5


def test_a_far_state_is_solvable_and_among_the_farthest():
    level = Level.from_rows(["#########", "#.$@    #", "#########"])
    (state,) = DistanceTable(Floor(level)).far_states(Random(0), 1)
    assert moves_to_win(level, state) == 5


def test_a_student_that_knows_more_is_shown_less(tmp_path):
    def shown(policy):
        network, count = Student(load_model(policy), 2), 0
        for seed in range(15):
            level = generate_level(seed, 8, 8, 2)
            teacher = Teacher(DistanceTable(Floor(level)), Random(0), network)
            count += len(list(teacher.positions(level.start)))
        return count

    assert 0 < 3 * shown("default") < shown(write_push_policy(tmp_path / "blank.onnx"))


def test_a_level_with_too_many_boxes_teaches_with_fewer(tmp_path):
    level, path = generate_level(0, 10, 10, 9), tmp_path / "crowded.sok"
    assert not DistanceTable.fits(Floor(level), 8_000_000)
    path.write_text(to_sok([Entry.of(level)]), encoding="utf-8")
    examples = prepare_round(Recipe(levels=(str(path),)), 0, 1, None)
    assert any(example.plan for example in examples)
    for example in examples:
        assert len(example.planes) == len(level.floor)
        assert 3 <= example.planes[:, BOX].sum() == example.planes[:, GOAL].sum() < 9


def test_a_large_level_does_not_fit_a_table():
    assert not DistanceTable.fits(Floor(generate_level(0, 30, 30, 20)), 10**7)


def test_each_symmetry_of_a_batch_is_a_really_turned_board():
    def fingerprint(level, symmetry):
        """What each push on offer sees around it, which does not depend on the squares' order."""
        batch = collate([teacher_of(level).label(level.start)] * 2, symmetry)
        walled = np.pad(batch.planes, ((0, 1), (0, 0)))
        seen = [(place % 4, walled[batch.neighbours[place // 4]]) for place in batch.places[1]]
        return frozenset((direction, around.tobytes()) for direction, around in seen)

    level = generate_level(1, 8, 7, 2)
    grid = np.array([list(row.ljust(level.width)) for row in level.rows()])
    turns = [np.rot90(each, turn) for each in (grid, grid[::-1]) for turn in range(4)]
    real = {fingerprint(Level.from_rows(["".join(row) for row in each]), 0) for each in turns}
    assert {fingerprint(level, symmetry) for symmetry in range(SYMMETRIES)} == real
    assert len(real) == 8
