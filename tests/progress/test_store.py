import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from pushwise.levels.level import Level
from pushwise.levels.symmetry import UNTURNED, Symmetry
from pushwise.progress import connection
from pushwise.progress.boards import level_key
from pushwise.progress.games import SavedGame, Snapshot
from pushwise.progress.records import EditorDraft, Place, Settings, from_json
from pushwise.progress.schema import SCHEMA_VERSION
from pushwise.progress.store import Store
from pushwise.progress.transfer import stored_entries

ROWS = ["#######", "#     #", "#@$  .#", "#     #", "#######"]
LEVEL = Level.from_rows(ROWS, "Robert'); DROP TABLE games;--")
NEAR = Level.from_rows([*ROWS[:2], "#@$.  #", *ROWS[3:]])
ROUND_TRIP = Level.from_rows([*ROWS[:2], "#@*   #", *ROWS[3:]])
VERSION_1 = Path(__file__).with_name("version-1.sqlite3")
"""Written by the window of release 3388694, after play on these three levels."""

PLAYER = f"""
import itertools, sys
from pushwise.levels.level import Level
from pushwise.progress.games import SavedGame
from pushwise.progress.store import Store

store, level = Store(lambda text: None), Level.from_rows({ROWS})
for move in itertools.count(1):
    store.save_game(level, SavedGame("u d " * move, move))
    print(move, flush=True)
"""


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def open_store(warnings):
    with ExitStack() as stores:
        yield lambda: stores.enter_context(closing(Store(warnings.append)))


@pytest.fixture
def file(home):
    home.mkdir()
    return home / "progress.sqlite3"


def filled(file):
    with closing(Store(pytest.fail)) as store:
        store.add_solution(LEVEL, "RRR", "player")
    return file.read_bytes()


def test_a_level_is_known_by_its_content():
    moved = Level.from_rows(["", *("  " + row for row in ROWS)], "Another title")
    other = Level.from_rows([row.replace("$ ", " $") for row in ROWS])
    assert level_key(moved) == level_key(LEVEL) != level_key(other)


def test_best_solutions_are_kept_by_author_and_by_measure(open_store):
    store, level = open_store(), Level.from_rows([*ROWS[:2], "#@$.  #", *ROWS[3:]], LEVEL.title)
    for lurd in ("ududududR", "RRurrdL", "udRRurrdL"):
        store.add_solution(level, lurd, "player")
    store.add_solution(level, "R", "solver")
    store = open_store()
    assert (store.best(level, "player"), store.best(level, "solver")) == ("RRurrdL", "R")
    (entry,) = stored_entries(store)
    assert (entry.title, entry.level) == (level.title, level)
    assert entry.solutions == ("RRurrdL", "ududududR", "udRRurrdL", "R")


def test_records_and_recent_collections_come_back(open_store):
    store, place = open_store(), Place("/a/\udcff.sok" if sys.platform != "win32" else "a", "a", 7)
    store.save(place)
    for spec, number in ((place.spec, 1), ("easy", 2), (place.spec, 7)):
        store.visit(spec, number)
    store = open_store()
    assert (store.load(Place), store.load(Settings)) == (place, Settings())
    assert list(store.recent().items()) == [(place.spec, 7), ("easy", 2)]


@pytest.mark.parametrize("text", ["", "3", "null", '{"dark": "no", "later": 1}'])
def test_a_malformed_record_gives_the_defaults(text):
    assert from_json(Settings, text) == Settings()


def test_two_windows_started_together_and_killed_leave_a_sound_file(open_store, warnings):
    players = [
        subprocess.Popen([sys.executable, "-c", PLAYER], stdout=subprocess.PIPE) for _ in range(2)
    ]
    for player in players:
        for _ in range(200):
            assert player.stdout.readline()
    for player in players:
        player.kill()
        player.communicate()
    game = open_store().game(LEVEL)
    assert game.cursor >= 1 and game.actions == "u d " * game.cursor
    assert warnings == []


def test_a_kill_loses_at_most_the_last_move(open_store, warnings):
    with subprocess.Popen([sys.executable, "-c", PLAYER], stdout=subprocess.PIPE) as player:
        for _ in range(300):
            reported = int(player.stdout.readline())
        player.kill()
        reported += player.stdout.read().count(b"\n")
    game = open_store().game(LEVEL)
    assert game.cursor in (reported, reported + 1)
    assert (game.actions, warnings) == ("u d " * game.cursor, [])


def test_a_second_window_never_replaces_a_better_solution(open_store):
    first, second = open_store(), open_store()
    first.add_solution(LEVEL, "RRR", "player")
    second.add_solution(LEVEL, "udRRR", "player")
    assert first.best(LEVEL, "player") == second.best(LEVEL, "player") == "RRR"


def test_a_write_that_finds_the_file_locked_is_told_once_and_made_later(open_store, file, warnings):
    store = open_store()
    with closing(sqlite3.connect(file)) as other:
        other.execute("BEGIN IMMEDIATE")
        store.add_solution(LEVEL, "RRR", "player")
    store.save_game(LEVEL, SavedGame("R", 1))
    assert open_store().best(LEVEL, "player") == "RRR"
    assert len(warnings) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"not a database" * 100,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
        lambda data: data.replace(b"lurd TEXT", b"lard TEXT"),
        lambda data: data.replace(b"lurd TEXT", b"l\xffrd TEXT"),
    ],
)
def test_a_damaged_file_is_kept_and_a_new_one_begun(open_store, file, warnings, damage):
    damaged = damage(filled(file))
    earlier = file.with_name("progress-damaged-1.sqlite3")
    earlier.write_bytes(b"from another day")
    file.write_bytes(damaged)
    open_store().add_solution(LEVEL, "udRRR", "player")
    assert open_store().best(LEVEL, "player") == "udRRR"
    (warning,) = warnings
    assert "progress-damaged-2.sqlite3" in warning
    assert file.with_name("progress-damaged-2.sqlite3").read_bytes() == damaged
    assert earlier.read_bytes() == b"from another day"


def test_a_newer_file_is_left_as_it_is(file, warnings):
    filled(file)
    with closing(sqlite3.connect(file)) as newer:
        newer.execute(f"PRAGMA user_version = {SCHEMA_VERSION + 1}")
    before = file.read_bytes()
    with closing(Store(warnings.append)) as store:
        store.add_solution(LEVEL, "udRRR", "player")
        assert store.best(LEVEL, "player") == "udRRR"
    assert file.read_bytes() == before
    assert "newer" in warnings[0]


def test_a_stored_solution_that_does_not_win_is_ignored(open_store, file):
    file.write_bytes(filled(file).replace(b"RRR", b"RxR"))
    store = open_store()
    assert (store.best(LEVEL, "player"), stored_entries(store)) == (None, [])


def test_all_the_players_solutions_are_listed_and_the_solvers_records(open_store):
    store = open_store()
    for author in ("player", "solver"):
        for lurd in ("ududududR", "RRurrdL", "udRRurrdL", "RRurrdL", "udududududR"):
            store.add_solution(NEAR, lurd, author)
    assert [(each.author, each.lurd) for each in store.solutions(NEAR)] == [
        *(("player", lurd) for lurd in ("RRurrdL", "ududududR", "udRRurrdL", "udududududR")),
        *(("solver", lurd) for lurd in ("RRurrdL", "ududududR")),
    ]


def test_deleting_a_solution_promotes_the_next_and_the_last_takes_the_tick(open_store):
    store = open_store()
    store.visit("easy", 1, LEVEL)
    for lurd, author in (("RRR", "player"), ("udRRR", "player"), ("RRR", "solver")):
        store.add_solution(LEVEL, lurd, author)
    store.delete_solution(LEVEL, store.solutions(LEVEL)[0])
    assert (store.best(LEVEL, "player"), store.best(LEVEL, "solver")) == ("udRRR", "RRR")
    assert (store.solved_in("easy"), store.solved_in("hard")) == (1, 0)
    store.delete_solution(LEVEL, store.solutions(LEVEL)[0])
    assert (store.solved("player"), store.solved_in("easy")) == (frozenset(), 0)


def test_snapshots_views_and_reverse_games_are_kept_for_each_level(open_store):
    store = open_store()
    first = Snapshot(LEVEL.title, "R", False, 1, 1, 10.0)
    second = Snapshot("倉庫", "L", True, 1, 1, 20.0)
    for snapshot in (first._replace(actions="u"), second, first, second._replace(name="gone")):
        store.save_snapshot(LEVEL, snapshot)
    store.delete_snapshot(LEVEL, "gone")
    store.save_view(LEVEL, Symmetry(3, True))
    store.save_game(LEVEL, SavedGame("L", 1), reverse=True)
    store = open_store()
    assert (store.snapshots(LEVEL), store.snapshots(NEAR)) == ([second, first], [])
    assert (store.view(LEVEL), store.view(NEAR)) == (Symmetry(3, True), UNTURNED)
    assert (store.game(LEVEL), store.game(LEVEL, reverse=True)) == (("", 0), ("L", 1))


def test_a_version_1_file_opens_whole(open_store, file, warnings):
    file.write_bytes(VERSION_1.read_bytes())
    open_store()
    store = open_store()
    assert store.solutions(NEAR) == [
        ("RRurrdL", "player", None, ""),
        ("ududududR", "player", None, ""),
        ("R", "solver", None, ""),
    ]
    assert store.solutions(LEVEL) == [("udRRR", "player", None, "")]
    assert [(entry.title, entry.solutions) for entry in stored_entries(store)] == [
        ("Near", ("RRurrdL", "ududududR", "R")),
        ("Far", ("udRRR",)),
    ]
    assert store.game(LEVEL) == ("u d R R R ! drrrr u u", 8)
    assert store.load(Settings) == Settings(dark=False, sound=False)
    assert (store.load(Place).title, store.recent()) == ("Round trip", {"easy": 3})
    assert store.load(EditorDraft).board.split("\n")[2] == "# #     #"
    assert warnings == []


def test_the_free_win_that_version_1_gave_a_round_trip_gives_way_to_a_real_one(open_store, file):
    file.write_bytes(VERSION_1.read_bytes())
    store = open_store()
    assert store.solved("player") == {level_key(LEVEL), level_key(NEAR)}
    store.add_solution(ROUND_TRIP, "RurrdL", "player")
    assert store.best(ROUND_TRIP, "player") == "RurrdL"
    assert level_key(ROUND_TRIP) in store.solved("player")


def test_a_migration_that_fails_changes_nothing(open_store, file, warnings, monkeypatch):
    file.write_bytes(VERSION_1.read_bytes())
    with monkeypatch.context() as patch:
        patch.setitem(connection.MIGRATIONS, 1, (*connection.MIGRATIONS[1], "SELECT fault"))
        open_store()
    assert "won't be saved" in warnings.pop()
    assert (open_store().best(LEVEL, "player"), warnings) == ("udRRR", [])


def test_a_version_1_file_that_cannot_be_written_is_still_read(
    open_store, file, warnings, monkeypatch
):
    file.write_bytes(VERSION_1.read_bytes())
    monkeypatch.setattr(connection, "_OPEN_WAIT_SECONDS", 0)
    with closing(sqlite3.connect(file)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert open_store().best(LEVEL, "player") == "udRRR"
    assert "won't be saved" in warnings[0]
