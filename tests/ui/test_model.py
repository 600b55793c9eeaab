"""The game's state, with no display, against independent oracles."""

from collections import deque

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pushwise.levels.level import DIRECTIONS, RIGHT, UP, Level
from pushwise.levels.library.catalog import open_collection
from pushwise.levels.lurd import replay, to_directions
from pushwise.progress.games import SavedGame
from pushwise.ui.model.camera import Camera
from pushwise.ui.model.editor.editor import TOOLS, Editor, empty_room
from pushwise.ui.model.play.game import Game
from pushwise.ui.model.play.motion import Motion, point
from pushwise.ui.model.play.routes import BoxRoutes, walk
from pushwise.ui.model.play.stuck import stuck_boxes
from pushwise.ui.model.wording import compact
from pushwise.wording import counted
from tests.ui.boards import ROOM, level_of, random_level


def fewest_pushes(level, keep=lambda state: True):
    """Every reachable state, by 0-1 breadth-first search over the rules."""
    cost, pending = {level.start: 0}, deque([level.start])
    while pending:
        state = pending.popleft()
        for after in filter(None, (level.step(state, way) for way in DIRECTIONS)):
            pushed = after.boxes != state.boxes
            if keep(after) and cost[state] + pushed < cost.get(after, 999):
                cost[after] = cost[state] + pushed
                (pending.append if pushed else pending.appendleft)(after)
    return cost


@pytest.mark.parametrize("seed", range(4))
def test_a_box_is_offered_just_the_squares_it_can_reach_by_the_fewest_pushes(seed):
    for level in (random_level(25 * seed + index) for index in range(25)):
        for box in level.start.boxes:
            others, expected = level.start.boxes - {box}, {}
            for state, pushes in fewest_pushes(level, lambda s, o=others: o <= s.boxes).items():
                (at,) = state.boxes - others
                expected[at] = min(pushes, expected.get(at, pushes))
            routes = BoxRoutes(level, level.start, box)
            assert set(routes.targets) == set(expected) - {box}
            for target in routes.targets:
                lurd, end = replay(level, to_directions(routes.moves(target)))
                assert end.boxes == others | {target}
                assert sum(map(str.isupper, lurd)) == expected[target]


def test_a_walk_goes_round_boxes_by_the_shortest_way():
    level = level_of(ROOM)
    lurd, end = replay(level, walk(level, level.start, 2 * 7 + 3))
    assert (len(lurd), lurd.islower(), end.player) == (4, True, 17)
    assert walk(level, level.start, 0) is None


def test_a_stuck_box_is_never_claimed_in_a_position_that_can_be_won():
    levels = [random_level(seed, boxes=2) for seed in range(150)]
    stuck = [level for level in levels if stuck_boxes(level, level.start)]
    assert 50 < len(stuck) < 150
    assert not any(any(map(level.is_solved, fewest_pushes(level))) for level in stuck)


@given(st.lists(st.sampled_from(["u", "d", "l", "r", "rr", "lul", "undo", "redo", "restart"])))
def test_history_matches_a_list_of_move_strings_and_survives_saving(actions):
    level = open_collection("easy")[0].level
    game, lines, cursor = Game(level), [""], 0
    for action in actions:
        if action in ("undo", "redo"):
            getattr(game, action)()
            cursor = min(max(cursor + (1 if action == "redo" else -1), 0), len(lines) - 1)
        elif game.restart() if action == "restart" else game.move(to_directions(action)):
            lines[cursor + 1 :] = ["" if action == "restart" else lines[cursor] + action]
            cursor += 1
        assert (game.position.lurd, game.state) == replay(level, to_directions(lines[cursor]))
    restored = Game.restored(level, game.saved)
    assert (restored.saved, restored.state) == (game.saved, game.state)


def test_a_saved_game_is_trusted_only_as_far_as_it_is_legal():
    for actions in ("R u u r", "R u x r", "R u *"):
        assert Game.restored(level_of(ROOM), SavedGame(actions, 99)).position.lurd == "Ru"


def test_a_very_long_game_can_be_undone_and_thrown_away():
    game = Game(level_of(ROOM))
    assert game.move(to_directions("ud" * 50_000))
    game.seek(3)
    assert game.position.lurd == "udu"


def test_motion_eases_along_the_path_and_catches_up_within_a_second():
    level = level_of(ROOM)
    motion, pushed = Motion(level, level.start), level.step(level.start, RIGHT)
    motion.follow([level.start, pushed])
    motion.advance(0.02)
    pose = motion.pose
    assert 1 < pose.player[0] < 1 + 0.02 / 0.11
    assert (pose.facing, pose.resting) == (RIGHT, frozenset())
    assert pose.sliding == pytest.approx((pose.player[0] + 1, 2))
    motion.follow([pushed, level.step(pushed, UP)] * 100 + [pushed])
    motion.advance(1)
    assert not motion.moving
    assert motion.pose.player == point(pushed.player, level.width)


def test_zooming_keeps_the_square_under_the_pointer_and_panning_stops_at_the_edge():
    camera = Camera(60, 60)
    camera.frame(600, 600, 80)
    square = camera.square_at(155, 455)
    camera.zoom(4, (155, 455))
    assert (camera.framing.tile, camera.square_at(155, 455)) == (40, square)
    camera.pan(1e6, 1e6)
    assert camera.square_at(0, 0) == 0
    camera.follow((59, 59))
    assert camera.square_at(599, 599) == 60 * 60 - 1


def test_solid_padding_is_left_out_of_view():
    rows = ["#" * 9, "#" * 9, "###@$.###", "#" * 9, "#" * 9]
    camera = Camera.of(Level.from_rows(rows))
    assert camera.frame(100, 60, 80).tile == 20
    assert camera.square_at(0, 0) == 9 + 2


CELLS = st.tuples(st.integers(-2, 10), st.integers(-2, 9))


@given(st.lists(st.tuples(CELLS, CELLS, st.sampled_from(TOOLS)), max_size=12))
def test_the_editor_keeps_one_player_at_most_and_undoes_to_where_it_began(strokes):
    editor = Editor(empty_room())
    for stroke in strokes:
        editor.paint(*stroke)
        editor.end_stroke()
        assert sum(map("".join(editor.rows).count, "@+")) <= 1
        assert (editor.width, editor.height) == (9, 8)
    while editor.can_undo:
        editor.undo()
    assert list(editor.rows) == empty_room()


def test_resizing_a_room_keeps_it_closed():
    editor = Editor(empty_room(5, 5))
    for size in ((8, 4), (3, 3 + 4), (4, 3)):
        editor.resize(*size)
        assert list(editor.rows) == empty_room(*size)


def test_numbers_read_well():
    assert [counted(1, "push"), counted(2, "push"), counted(1200, "move")] == [
        "1 push",
        "2 pushes",
        "1,200 moves",
    ]
    assert list(map(compact, (99_999, 999_499, 999_999, 12_345_678))) == [
        "99,999",
        "999 k",
        "1 M",
        "12.3 M",
    ]
