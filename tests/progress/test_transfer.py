"""Solutions into the database and out again."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from pushwise import Entry, Level, PushwiseError, export_solutions, import_solutions, write_levels
from pushwise.levels.collection import SavedMoves
from pushwise.levels.symmetry import SYMMETRIES
from pushwise.progress import connection, transfer
from pushwise.progress.boards import copy_key
from pushwise.progress.games import SavedGame
from pushwise.progress.records import Settings
from pushwise.progress.store import Store
from tests.bench.driver import corridor, run
from tests.progress.test_store import LEVEL, NEAR, ROWS

FILE = (
    "\n".join(ROWS)
    + """
Title: Far
Author: Ann

Solution 5/3
udRRR
Solution name: First try

Best so far, a solution
RRR

Solution
RRuR

Snapshot
uRd

Snapshot
R
Snapshot name: Nearly

Snapshot
[rrr]L
"""
)


def progress():
    with closing(Store(pytest.fail)) as store:
        return [
            (
                level.title,
                designer,
                [(*each[:2], each.name) for each in store.solutions(level)],
                [each[:-1] for each in store.snapshots(level)],
                store.bound(level, "moves"),
            )
            for level, designer in store.levels()
        ]


@pytest.fixture
def mine(tmp_path):
    (path := tmp_path / "mine.sok").write_text(FILE)
    return path


def test_it_says_what_was_added_known_and_wrong(mine):
    first, before, second = import_solutions(mine), progress(), import_solutions(mine)
    assert (first.solutions, first.snapshots, first.known) == (2, 3, 0)
    assert (second.solutions, second.snapshots, second.known, progress()) == (0, 0, 5, before)
    (wrong,) = first.wrong
    assert "mine.sok, line 17: level 1: the moves end with 1 of 1 boxes off" in wrong
    ((title, designer, solutions, snapshots, _),) = before
    assert (title, designer) == ("Far", "Ann")
    assert solutions == [
        ("RRR", "player", "Best so far, a solution"),
        ("udRRR", "player", "First try"),
    ]
    assert {each[:3] for each in snapshots} == {
        ("Snapshot 3/1", "u r D", False),
        ("Nearly", "R", False),
        ("Snapshot 1/1", "!8 L", True),
    }


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_a_turned_and_decorated_copy_shares_the_solutions(mine, tmp_path, symmetry):
    import_solutions(mine)
    copy = Level.from_rows(symmetry.rows([row + "#" for row in ROWS]))
    with closing(Store(pytest.fail)) as store:
        assert store.best(copy, "player") == symmetry.moves("RRR")
        assert ("Nearly", symmetry.moves("R")) in [each[:2] for each in store.snapshots(copy)]
    write_levels(tmp_path / "copy.sok", [Entry.of(copy, solutions=[symmetry.moves("RRR")])])
    assert import_solutions(tmp_path / "copy.sok").known == 1


@pytest.mark.parametrize("name", ["all.sok", "all.json"])
def test_an_export_gives_an_empty_home_the_same_progress(mine, tmp_path, monkeypatch, name):
    import_solutions(mine)
    with closing(Store(pytest.fail)) as store:
        for lurd in ("ududR", "udR", "R"):
            store.add_solution(replace(NEAR, title="Near"), lurd, "solver")
        store.add_solution(NEAR, "R", "player", "#### Solution: 1")
        store.add_bound(NEAR, "moves", 1)
    before = progress()
    export_solutions(tmp_path / name)
    monkeypatch.setenv("PUSHWISE_HOME", str(tmp_path / "empty"))
    assert not import_solutions(tmp_path / name).wrong
    assert progress() == before


@pytest.mark.parametrize("name", ["all.sok", "all.json"])
def test_games_in_progress_are_exported_as_snapshots(tmp_path, monkeypatch, name):
    turned = Level.from_rows(SYMMETRIES[1].rows(ROWS))
    with closing(Store(pytest.fail)) as store:
        for level, game, reverse in (
            (LEVEL, SavedGame("R ! ud *R R", 4), False),
            (LEVEL, SavedGame("!8 L", 2), True),
            (turned, SavedGame(SYMMETRIES[1].moves("RR"), 1), False),
            (NEAR, SavedGame("u d R", 3), False),  # Won.
            (NEAR, SavedGame("u !", 2), True),  # Restarted.
        ):
            store.visit("mine", 1, level)
            store.save_game(level, game, reverse)
    assert export_solutions(tmp_path / name).levels == 1
    monkeypatch.setenv("PUSHWISE_HOME", str(tmp_path / "empty"))
    first, second = (import_solutions(tmp_path / name) for _ in range(2))
    assert (first.snapshots, first.wrong, second.snapshots, second.known) == (3, [], 0, 3)
    assert {each[:2] for each in progress()[0][3]} == {
        ("Game in progress", "*u *d *R"),
        ("Reverse game in progress", "!8 L"),
        ("Game in progress (2)", "R R"),
    }


def test_a_game_that_is_also_a_snapshot_is_exported_once(mine, tmp_path):
    import_solutions(mine)
    with closing(Store(pytest.fail)) as store:
        store.save_game(LEVEL, SavedGame("R", 1))
    export_solutions(tmp_path / "all.sok")
    again = import_solutions(tmp_path / "all.sok")
    assert (again.snapshots, again.known) == (0, 5)


def test_a_claim_to_be_optimal_that_a_stored_solution_refutes_is_dropped(mine, tmp_path):
    import_solutions(mine)
    claim = Entry.of(LEVEL).with_saved([SavedMoves("ududRRR", optimal=("moves",))])
    write_levels(tmp_path / "claim.sok", [claim])
    assert import_solutions(tmp_path / "claim.sok").solutions == 1
    assert progress()[0][-1] == 0


def test_a_claim_to_be_optimal_goes_when_a_later_solution_refutes_it(mine, tmp_path):
    claim = Entry.of(LEVEL).with_saved([SavedMoves("ududRRR", optimal=("moves",))])
    write_levels(tmp_path / "claim.sok", [claim])
    import_solutions(tmp_path / "claim.sok")
    assert progress()[0][-1] == 7
    import_solutions(mine)
    assert progress()[0][-1] == 0


def test_the_bundled_solutions_are_not_the_players():
    assert import_solutions("first-steps").solutions == 40
    with closing(Store(pytest.fail)) as store:
        assert (len(store.solved("player")), len(store.solved("solver"))) == (0, 40)


def test_an_export_replaces_only_an_earlier_one_unless_forced(mine, tmp_path, capsys):
    import_solutions(mine)
    code, _, error = run(capsys, "export", mine)
    assert (code, mine.read_text()) == (2, FILE) and "--force" in error
    for name in ("all.sok", "all.json") * 2:
        assert run(capsys, "export", tmp_path / name)[0] == 0
    assert run(capsys, "export", mine, "--force")[0] == 0 and mine.read_text() != FILE


def test_snapshots_that_version_2_kept_without_a_board_are_found_or_told_of(mine, tmp_path):
    with closing(Store(pytest.fail)) as store:
        store.visit(str(mine), 1, LEVEL)
        for level in (LEVEL, NEAR):
            row = "INSERT INTO snapshots VALUES (?, 'Old', 'u', 0, 1, 0, 0)"
            store.database.write("old", row, copy_key(level))
        store.database.write("old", "DELETE FROM boards")
    written = export_solutions(tmp_path / "all.sok")
    assert written.levels == 1 and "the games of 1 level." in written.notes[0]
    assert "Snapshot name: Old" in (tmp_path / "all.sok").read_text()


def test_an_import_that_is_cut_off_is_finished_by_the_next(tmp_path, monkeypatch):
    path = tmp_path / "many.sok"
    path.write_text("".join(f"{corridor(n)}\nSolution\n{n}R\n\n" for n in range(1, 121)))
    add = transfer._import_solution

    def dying(store, level, saved, stored):
        return (
            add(store, level, saved, stored)
            if len(saved.lurd) < 70
            else Path("no such file").stat()
        )

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(transfer, "_import_solution", dying)
        import_solutions(path)
    report = import_solutions(path)
    assert (report.known, report.solutions) == (50, 70)


def test_the_commands(mine, tmp_path, capsys):
    assert run(capsys, "export", tmp_path / "none.sok")[0] == 2
    code, out, _ = run(capsys, "import", tmp_path, tmp_path / "missing.sok", "--json")
    assert (code, json.loads(out)["solutions"], len(json.loads(out)["wrong"])) == (1, 2, 2)
    assert run(capsys, "import", tmp_path / "missing.sok")[0] == 2
    assert run(capsys, "export", tmp_path / "all.slc")[0] == 2
    assert run(capsys, "export", tmp_path / "all.sok")[0] == 0
    assert "2 accepted, 0 rejected" in run(capsys, "verify", tmp_path / "all.sok")[1]


def test_a_version_2_file_opens_whole(home):
    """Release 497ee73 wrote it. `Far` is there twice, once turned."""
    home.mkdir()
    shutil.copy(Path(__file__).with_name("version-2.sqlite3"), home / "progress.sqlite3")
    far, near = progress()
    assert [each[:2] for each in far[2]] == [("RRR", "player"), ("udRRR", "player")]
    assert far[3] == [("倉庫", "!8 L", 1, 1, 1), ("One push", "u d R", 0, 3, 1)]
    assert [each[:2] for each in near[2]] == [
        ("R", "player"),
        ("ududududR", "player"),
        ("R", "solver"),
    ]
    with closing(Store(pytest.fail)) as store:
        assert (store.game(NEAR).cursor, store.game(LEVEL, True), store.view(LEVEL)) == (
            11,
            ("!8 L", 2),
            (1, False),
        )
        assert store.recent() == {"easy": 4, "first-steps": 1}
        assert not store.load(Settings).dark


@pytest.mark.parametrize("fault", ["no shared memory", "read-only"])
def test_a_disk_that_refuses_still_lets_people_play(mine, monkeypatch, fault):
    import_solutions(mine)
    connect, warnings = sqlite3.connect, []

    def refusing(path, **options):
        if str(path).endswith(".sqlite3") and not options.get("uri"):
            query = "mode=ro" if fault == "read-only" else "vfs=unix-dotfile"
            return connect(f"{Path(path).as_uri()}?{query}", uri=True, **options)
        return connect(path, **options)

    if os.name == "nt" and fault != "read-only":
        pytest.skip("needs SQLite's locking without shared memory, which Windows lacks")
    monkeypatch.setattr(connection.sqlite3, "connect", refusing)
    with closing(Store(warnings.append)) as store:
        for lurd in ("udR", "R"):
            store.add_solution(NEAR, lurd, "player")
        assert (store.best(LEVEL, "player"), store.best(NEAR, "player")) == ("RRR", "R")
    with closing(Store(lambda text: None)) as store:
        assert (store.best(NEAR, "player"), len(warnings)) == (
            (None, 1) if fault == "read-only" else ("R", 0)
        )
    if fault == "read-only":
        with pytest.raises(PushwiseError, match="nothing can be imported"):
            import_solutions(mine)
