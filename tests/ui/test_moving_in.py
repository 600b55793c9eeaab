"""A player's own solutions, the table, the reason for a loss, and the first hint."""

import re

import pytest

from pushwise import open_collection
from pushwise.ui.model.library import chores, tallies
from pushwise.ui.model.play import solver_queries
from tests.ui.boards import CORRIDOR, ROOM, SUBTLE, level_of
from tests.ui.test_watch import said

MINE = f"{ROOM}Title: Zoo\nAuthor: Ann\n\nSolution\nudRudRR\n\n"
MINE += f"{CORRIDOR}Title: Alley\n\n{SUBTLE}Title: Trap\n"


def titles(ui):
    ui.settle()
    ui.frames(2, 1)
    ui.settle()
    return [row.title for row in ui.window.shell.screen.table.overview.shown]


def test_dropped_solutions_are_kept_shortened_and_exported(launch, tmp_path, texts):
    (tmp_path / "mine.sok").write_text(MINE)
    ui = launch("easy")
    ui.drop(tmp_path / "mine.sok")
    assert "Added 1 solution" in ui.notices
    ui = launch()
    assert ui.play.own_best == "udRudRR"
    ui.press("2", "v")
    assert titles(ui) == ["Zoo", "Alley", "Trap"]
    ui.click("Solve all")
    titles(ui)
    assert "Solved 1 of 2 levels; 1 proved unsolvable." in ui.notices
    ui.click("Solved")
    titles(ui)
    ui.click("Solve all")
    assert "None of these levels needs solving." in ui.notices
    ui.click("All")
    titles(ui)
    ui.click("Shorten all")
    ui.click("Fewer moves")
    titles(ui)
    assert "you *3 3" in said(texts) and "solver *4 3" in said(texts)
    ui.press("ctrl+e", "return")
    ui.settle()
    exported = open_collection(str(tmp_path / "solutions.sok"))
    assert [each.solutions for each in exported] == [("udRudRR", "RRR"), ("rRRR",)]


def test_the_table_sorts_filters_and_plays(launch):
    ui = launch(MINE)
    ui.walk("RRR")
    ui.press("2", "v")
    titles(ui)
    ui.click("by Title")
    assert titles(ui) == ["Alley", "Trap", "Zoo"]
    ui.click("by Title")
    assert titles(ui) == ["Zoo", "Trap", "Alley"]
    ui.click("by Difficulty")
    assert titles(ui)[-1] == "Trap"
    ui.click("Unsolved")
    assert titles(ui) == ["Alley", "Trap"]
    ui.press("ctrl+f")
    ui.type("tRa")
    assert titles(ui) == ["Trap"]
    ui.press("return")
    assert (ui.session.tab, ui.session.title) == ("play", "Trap")


def test_work_on_all_levels_stops_when_asked_and_keeps_what_it_found(launch, tmp_path):
    ui = launch("hard")
    ui.session.chores.solve_all(ui.session.source.collection, [1] * 10_000)
    ui.until(lambda: ui.session.chores.done)
    (tmp_path / "mine.sok").write_text(MINE)
    ui.session.chores.import_files(["mine.sok"])
    ui.until(lambda: "Added 1 solution" in ui.notices)
    assert ui.session.chores.doing == "Solving"
    ui.click("Stop this work")
    ui.settle()
    assert "Stopped." in ui.notices and ui.session.chores.done < 10_000 and ui.play.solver_best


@pytest.mark.parametrize(
    ("board", "moves", "reason", "marked"),
    [
        (ROOM, "RurD", "This box can never leave the wall", 1),
        ("######|#    #|#@$ .#|#    #|######", "RurD", "never leave the wall", 1),
        ("#######|#. $ .#|#   $ #|#   @ #|#######", "U", "These two boxes hold each other", 2),
    ],
)
def test_a_loss_is_explained_and_the_way_back_is_proved(
    launch, texts, board, moves, reason, marked
):
    ui = launch(board.replace("|", "\n"))
    ui.walk(moves)
    ui.settle()
    assert reason in said(texts) and len(ui.play.coach.culprits) == marked
    ui.click("Back to safety")
    assert ui.game.position.lurd == moves[:-1]


def test_the_first_hint_needs_no_engine(launch, monkeypatch):
    ui, asked, ask = launch("\n".join(open_collection("hard")[39].rows)), [], solver_queries.ask
    solver_queries._engine_has_answered.clear()
    monkeypatch.setattr(solver_queries, "_FIRST_HINT", solver_queries.SolveOptions(solver="phs"))
    monkeypatch.setattr(
        solver_queries, "ask", lambda *all: asked.append(all[1].solver) or ask(*all)
    )
    ui.press("h")
    ui.settle()
    assert ui.play.coach.hint and asked == ["phs"]


def test_only_the_marked_stretch_is_shortened(launch):
    ui = launch(ROOM)
    ui.walk("udRudRudR")
    ui.press("v", "return", "home", *["right"] * 3, "[", *["right"] * 3, "]", "o", "return")
    ui.settle()
    assert ui.services.store.best(level_of(ROOM), "solver") == "udRRudR"


def test_a_hint_falls_back_on_a_known_solution(launch, monkeypatch, texts):
    monkeypatch.setattr(solver_queries, "quick_hint", lambda level, cancel: None)
    monkeypatch.setattr(solver_queries, "hint", lambda *_, **__: pytest.fail("a long search"))
    ui = launch(MINE)
    ui.walk("Ru")
    ui.press("h")
    ui.settle()
    assert ui.play.coach.hint.box in ui.game.state.boxes and "marked box right" in said(texts)


def test_every_wrong_solution_can_be_read(launch, tmp_path, texts):
    wrong = "".join(f"Solution\n{'ud' * count}uuuu\n\n" for count in range(4))
    (tmp_path / "mine.sok").write_text(f"{ROOM}\n{wrong}")
    ui = launch("easy")
    ui.drop(tmp_path / "mine.sok")
    ui.frames(2, 100)
    assert "4 wrong" in ui.notices
    ui.click("notice 0")
    assert said(texts).count("is blocked") == 4 and not ui.notices


def test_a_drop_of_levels_alone_or_of_very_many_is_not_imported(launch, tmp_path, monkeypatch):
    (tmp_path / "remove.sok").write_text(f"{ROOM}\n####\n#@$.\n####\n")
    ui = launch("easy")
    ui.drop(tmp_path / "remove.sok")
    assert not ui.notices
    monkeypatch.setattr(chores, "_MOST_DROPPED", 1)
    ui.drop(tmp_path / "remove.sok")
    assert "use Import" in ui.notices


def test_a_file_too_large_to_open_for_a_count_is_counted_once_shown(launch, tmp_path, monkeypatch):
    monkeypatch.setattr(tallies, "_MOST_BYTES", 0)
    (tmp_path / "mine.sok").write_text(f"{CORRIDOR}\n{MINE}")
    ui = launch("easy")
    ui.drop(tmp_path / "mine.sok")
    spec = ui.session.source.spec
    ui.press("2")
    ui.settle()
    ui.session.open("easy", browse=True)
    ui.settle()
    assert ui.session.library.tallies.of(spec) == (1, 4)


def test_the_table_opens_on_the_level_in_play_and_shares_the_grids_cursor(launch, texts):
    ui = launch("first-steps", 35)
    ui.press("2", "v")
    titles(ui)
    assert "First steps 35" in said(texts)
    ui.press("up", "v")
    ui.press("return")
    assert ui.session.place.number == 34
    ui.press("2", "v", "ctrl+f")
    ui.type("no such title")
    assert titles(ui) == [] and "No level matches." in said(texts)


def test_long_names_leave_room_for_the_rest(launch, tmp_path, texts):
    long = "a very long name " * 10
    (path := tmp_path / f"{long}.sok").write_text(f"{ROOM}\nSolution\nRRR\nSolution name: {long}\n")
    ui = launch("easy")
    ui.drop(path)
    assert "1 of 1" in said(texts)
    ui.press("v")
    assert "Yours" in said(texts)


def test_a_reason_is_shown_whole_and_the_board_keeps_its_size(launch, texts):
    ui = launch(ROOM)
    board = ui.spot("board")
    ui.walk("RurD")
    ui.settle()
    assert "reached along it." in said(texts) and ui.spot("board") == board
    ui.press("shift+e", "space")
    ui.settle()
    assert re.search(r"along it \(row,column \d,\d\)\.", said(texts))
