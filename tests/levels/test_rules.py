import pytest
from hypothesis import given
from hypothesis import strategies as st

from pushwise.errors import LevelError, MoveError
from pushwise.levels.generator import generate_level
from pushwise.levels.level import LEFT, MAX_SIDE, Level
from pushwise.levels.lurd import parse_moves, play, replay, to_directions, winning_lurd
from tests.levels.samples import CORRIDOR, YARD, YARD_SOLUTION

PUSHES = {"@ ": " @", "@.": " +", "@$ ": " @$", "@$.": " @*", "@* ": " +$", "@*.": " +*"}


def rewritten(rows, direction):
    """An independent oracle: a step as a rewrite of the board's text. None if blocked."""
    cells = {(y, x): cell for y, row in enumerate(rows) for x, cell in enumerate(row)}
    ((y, x),) = [place for place, cell in cells.items() if cell in "@+"]
    dy, dx = [(-1, 0), (1, 0), (0, -1), (0, 1)][direction]
    line = [(y + n * dy, x + n * dx) for n in range(3)]
    ahead = "@" + "".join(cells.get(place, "#") for place in line[1:])
    if not (after := PUSHES.get(ahead) or PUSHES.get(ahead[:2])):
        return None
    cells.update(zip(line, ("." if cells[y, x] == "+" else " ") + after[1:], strict=False))
    return ["".join(cells[y, x] for x in range(len(row))) for y, row in enumerate(rows)]


@given(st.integers(0, 1000), st.lists(st.integers(0, 3), min_size=30, max_size=80))
def test_step_play_and_replay_agree_with_an_independent_oracle(seed, directions):
    level = generate_level(seed, 7, 7, 4)
    state, legal = level.start, []
    for direction in directions:
        after, expected = level.step(state, direction), rewritten(level.rows(state), direction)
        assert (after and level.rows(after)) == expected
        if after is None:
            with pytest.raises(MoveError, match=f"move {len(legal) + 1} "):
                replay(level, [*legal, direction])
        else:
            state, legal = after, [*legal, direction]
    assert replay(level, legal) == ("".join(letter for letter, _ in play(level, legal)), state)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([], "no player"),
        (["#####", "#@@*#", "#####"], "2 players"),
        (["######", "#@$$.#", "######"], r"unequal boxes and goals \(2 and 1\)"),
        (["## ##", "#@$.#", "#####"], "open at row 1, column 3"),
        (["#####", "#@$. ", "#####"], "open at row 2, column 5"),
        (["#####", "#@$.#", "###"], "open at row 3, column 4"),
        (["#####", "#@x.#", "#####"], "'x' is not"),
        (["######", "#@#$.#", "######"], "walled off"),
        (["#" * (MAX_SIDE + 1), "#@$.#", "#####"], "limit"),
        (["#######", "#@$.  #", "### ###", "  #*#", "  # #"], "open"),
    ],
)
def test_unplayable_boards_give_their_cause(rows, cause):
    with pytest.raises(LevelError, match=cause):
        Level.from_rows(rows)


def test_scenery_is_drawn_but_takes_no_part():
    rows = ["$ #####", "  #@$.#.", "* #####"]
    level = Level.from_rows(rows)
    assert level.rows() == rows
    assert winning_lurd(level, to_directions("r")) == "R"


def test_boxes_that_can_never_move_may_close_the_room():
    rows = ["  #####", "**@$ .#", "**#####"]
    level = Level.from_rows(rows)
    assert level.rows() == rows
    assert level.step(level.start, LEFT) is None
    assert winning_lurd(level, to_directions("rr")) == "RR"


def test_replay_restores_the_case_and_knows_a_win():
    assert winning_lurd(Level.from_rows(YARD), to_directions("ULdULd")) == YARD_SOLUTION
    with pytest.raises(MoveError, match="1 of 1 boxes off"):
        winning_lurd(Level.from_rows(CORRIDOR), to_directions("R"))


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("3r2U", "rrruu"),
        ("2(2(ud)L)", "ududlududl"),
        ("u1\r\n2R", "u" + "r" * 12),
        ("> ud\n> l*r", "udlr"),
        ("", ""),
    ],
)
def test_moves_as_people_save_them(text, plain):
    assert parse_moves(text) == to_directions(plain)


@pytest.mark.parametrize(
    "text", ["ux", "u3", "0u", "2(u", "u)", "3)", "[]u", "9" * 5000 + "u", "999(999(999(u)))", "٣u"]
)
def test_malformed_moves_are_refused(text):
    with pytest.raises(MoveError):
        parse_moves(text)
