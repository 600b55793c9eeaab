"""A player's own solutions, the table, the reason for a loss, and the first hint."""

import pytest

from pushwise import open_collection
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
    assert "Solved 1 of 2 levels" in ui.notices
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


def test_work_on_all_levels_stops_when_asked_and_keeps_what_it_found(launch):
    ui = launch("hard")
    ui.press("2", "v")
    titles(ui)
    ui.services.jobs.cancel("rate row")
    ui.session.chores.shorten_all(ui.session.source.collection, [], "moves")
    ui.settle()
    ui.session.chores.solve_all(ui.session.source.collection, [1] * 10_000)
    ui.press("1")
    ui.until(lambda: ui.session.chores.done)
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
    ui, asked, ask = launch("hard", 40), [], solver_queries.ask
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
