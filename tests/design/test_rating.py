import json
from statistics import mean

import pytest

from pushwise import Level, generate_level, open_collection, rate, solve
from pushwise.design import rating
from pushwise.design.difficulty import difficulty
from pushwise.design.generation import generate_to_rating
from pushwise.design.terms.measure import measure, tangle
from pushwise.levels.lurd import parse_moves, winning_lurd
from pushwise.levels.symmetry import SYMMETRIES
from tests.bench.driver import NO_PLAYER, UNSOLVABLE, run
from tests.solver.engine.test_limits import endless


def test_every_copy_of_a_board_has_one_rating_and_its_own_solution():
    level = generate_level(4, 9, 8, 3)
    ratings = {}
    for symmetry in SYMMETRIES:
        copy = Level.from_rows(symmetry.rows([row + "##" for row in level.rows()]))
        found = rate(copy)
        assert winning_lurd(copy, parse_moves(found.solution)) == found.solution
        ratings[found.difficulty, found.moves, found.optimal] = symmetry
    assert len(ratings) == 1


def test_the_bundled_collections_rise_in_difficulty():
    def ratings(name, stride):
        return [difficulty(measure(entry.level)) for entry in list(open_collection(name))[::stride]]

    *easier, hard = (ratings(name, 8) for name in ("first-steps", "medium", "hard"))
    means, expert = list(map(mean, [*easier, hard])), ratings("expert", 3)
    assert means == sorted(means) and expert == sorted(expert) and expert[0] > max(hard)


def test_a_difficulty_is_the_same_on_every_machine_and_from_any_solution(monkeypatch):
    """If this figure must change, so must SCALE, which tells stored ratings apart."""
    entry = open_collection("medium").entry(40)
    found = rate(entry.level).difficulty
    monkeypatch.setattr(rating, "_PROVING_WORK", 1)
    assert rate(entry).difficulty == found == 24.4


def fewest_changes(level):
    """By plain steps: each round finds what one more box, and no other, can lead to."""
    layer, seen = {level.start}, set()
    for changes in range(1, 20):
        queue = [(state, box) for state in layer for box in state.boxes]
        for state, box in queue:
            for after in filter(None, (level.step(state, way) for way in range(4))):
                if state.boxes - after.boxes <= {box}:
                    node = after, min(after.boxes - state.boxes, default=box)
                    queue += [] if node in seen else [node]
                    seen.add(node)
        layer = {state for state, _ in queue}
        if any(map(level.is_solved, layer)):
            return changes
    return None


def test_box_changes_are_the_fewest_possible():
    levels = [generate_level(seed, 7, 6, 3) for seed in range(15)]
    expected = list(map(fewest_changes, levels))
    assert list(map(tangle, levels)) == expected and max(expected) > 3


def test_many_boxes_that_need_one_push_each_are_easy():
    rows = ["#" * 22, "#@" + " " * 19 + "#", *(f"#{row * 5}#" for row in (" $. ", "    ") * 5)]
    assert difficulty(measure(Level.from_rows([*rows, "#" * 22]))) < 20


def test_what_the_solver_gives_up_on_has_no_difficulty(monkeypatch):
    monkeypatch.setattr(rating, "_SOLVING_WORK", 1)
    assert (rate(endless()).status, rate(endless()).difficulty) == ("unknown", None)


def test_the_command_tells_broken_repeated_and_unsolvable_levels(tmp_path, capsys):
    level = generate_level(1, 8, 7, 2)
    boards = [
        "\n".join(level.rows()),
        UNSOLVABLE,
        NO_PLAYER,
        "\n".join(SYMMETRIES[5].rows(level.rows())),
    ]
    (path := tmp_path / "levels.xsb").write_text("\n\n".join(boards))
    code, out, _ = run(capsys, "rate", path, "--json")
    records = list(map(json.loads, out.splitlines()))
    assert [(each["number"], each["status"], each["duplicate_of"]) for each in records] == [
        (1, "solved", None),
        (2, "unsolvable", None),
        (3, "invalid", None),
        (4, "solved", 1),
    ]
    assert records[1]["reason"] == "this box is stuck in a corner (row,column 2,2)"
    assert (code, records[0]["moves"]) == (0, solve(level).moves)
    report = run(capsys, "rate", path)[1]
    assert "stuck in a corner" in report and "1 unsolvable, 1 invalid, 1 repeated" in report


@pytest.mark.parametrize("wanted", [15, 25])
def test_levels_are_generated_to_a_rating(wanted, capsys):
    level = generate_to_rating(wanted, 1, 8, 8, 3)
    assert rate(level).difficulty == pytest.approx(wanted, abs=2)
    options = ("--seed", 1, "--width", 8, "--height", 8, "--boxes", 3)
    assert "\n".join(level.rows()) in run(capsys, "generate", "--difficulty", wanted, *options)[1]


def test_a_rating_that_is_out_of_reach_is_refused(capsys):
    code, _, err = run(
        capsys, "generate", "--difficulty", 50, "--width", 5, "--height", 3, "--boxes", 1
    )
    assert code == 2 and "more boxes" in err
