"""Why LevinTS chooses: the fringe, the tour, and the Solver tab's keys."""

import math
from dataclasses import replace

import pytest

from pushwise import solve
from pushwise.ui.model.search.queue import fringe_queue, queue_of
from pushwise.ui.model.search.setup import Setup
from pushwise.ui.model.search.tour import STOPS, TOUR_LEVEL
from tests.solver.policies.test_users import MINE
from tests.ui.boards import ROOM, hall
from tests.ui.test_watch import FULL_SPEED, said


def stepped(ui):
    before = sum(each.expansions for each in ui.session.race.searches)
    ui.press("n")
    (search,) = ui.session.race.searches
    ui.until(lambda: search.expansions > before and search.fringe and search.current)
    ui.until(lambda: search.tree.top.work == search.expansions and search.fringe)
    ui.until(lambda: search.current.state == search.progress.focus.state)
    return search


def test_a_step_takes_the_marked_node_and_names_the_cause_of_each_cut(launch, texts):
    ui = launch(ROOM)
    ui.session.race.configure(0, ui.session.race.setup.changed(policy="uniform"))
    ui.press("3")
    expanded, cuts = [], 0
    for _ in range(8):
        search = stepped(ui)
        first, cut_nodes, _ = search.fringe
        costs = [node.d0 / math.exp(node.log_prob) for node in first]
        assert costs == pytest.approx(sorted(costs))
        assert first[0].state == search.current.state
        for cut in cut_nodes:
            cause = expanded[cut.by_expansion - 1]
            assert (cause.d0, cause.log_prob) == (cut.by_d0, cut.by_log_prob)
            assert cause.log_prob >= cut.log_prob
            assert cause.state == cut.state
            cuts += 1
        if cut_nodes:
            assert f"expansion #{cut_nodes[0].by_expansion} " in queue_of(search, 5).remark
        for node in first:
            if node.is_new:
                assert node.d0 == expanded[-1].d0 + 1
        expanded.append(first[0])
    assert cuts == 5
    ui.resize((1100, 720))
    assert all(each in said(texts) for each in ("Next", "had that board", "ABOUT TO BE EXPANDED"))


def test_children_that_enter_far_back_are_shown_with_their_places(launch):
    ui = launch("easy", 30)
    ui.session.race.configure(0, ui.session.race.setup.changed(policy="uniform"))
    ui.press("3")
    fringes = [stepped(ui).fringe for _ in range(60)]
    assert any(each.later for each in fringes)
    for fringe in fringes:
        new = [place for place, node in (*enumerate(fringe.first), *fringe.later) if node.is_new]
        headings = [card.heading for card in fringe_queue(fringe, True, 5).cards]
        assert headings[0].startswith("Next")
        assert {f"{place + 1} · new" for place in new[:3] if place} <= set(headings)


def test_a_paused_sampler_shows_its_run_and_those_to_come(launch, texts):
    ui = launch("easy", 30, size=(1280, 800))
    race = ui.session.race
    race.configure(0, race.setup.changed(solver="luby", depth=3, sims=4))
    ui.press("3", "n")
    ui.until(lambda: race.searches[0].current)
    cards = queue_of(race.searches[0], 9).cards
    assert [dict(card.numbers)["allowed"] for card in cards] == ["3", "6", "3", "12"]
    ui.resize((1100, 720))
    assert "Run 1 · now" in said(texts)


def test_a_policy_from_the_command_line_races_ours(launch):
    ui = launch("first-steps", 8)
    race = ui.session.race
    race.use_policies([MINE])
    ui.press("3", "r", *FULL_SPEED, "space")
    ui.settle()
    assert race.names == ["nearest_goal", "default"] and race.verdict.startswith("default wins")
    ui.press("tab")
    mine, ours = race.searches
    assert race.inspection.search is ours

    mine.result = replace(mine.result, expansions=ours.expansions)
    assert race.verdict.startswith("A tie") and race.victor is None
    mine.result = replace(mine.result, status="cancelled", solution=None, expansions=1)
    assert race.verdict.startswith("No verdict") and race.victor is None
    mine.result = replace(mine.result, status="error")
    assert race.verdict.endswith("the other found no solution.") and race.victor is ours


def test_the_keys_pause_step_and_resume_the_walk_along_a_solution(launch):
    ui = launch("easy", 3)
    race = ui.session.race
    ui.press("3", "n", "escape", "n")
    assert race.paused and race.running
    ui.press(*FULL_SPEED, "space")
    ui.until(lambda: race.winner, 0)
    ui.press("p")
    start = race.inspection.chosen.index
    ui.press("n", "n")
    assert race.inspection.chosen.index == start + 2 and not race.inspection.is_walking
    ui.press("p")
    assert race.inspection.chosen.index > start + 2 and race.inspection.is_walking


@pytest.mark.parametrize(("policy", "actions"), [("uniform", "steps"), ("default", "pushes")])
def test_a_compiled_search_shows_the_node_that_it_takes_next(launch, policy, actions):
    ui = launch(hall(12, 3))
    race = ui.session.race
    race.configure(0, Setup(race.setup.changed(policy=policy).options, actions))
    ui.press("3")
    for _ in range(2):
        coming = stepped(ui).fringe.first[0]
        assert stepped(ui).current.state == coming.state


def test_the_bound_is_drawn_from_the_start_of_a_repeated_search(launch, texts):
    ui = launch(ROOM)
    ui.press("3", *FULL_SPEED, "space")
    ui.settle()
    bound = ui.session.race.winner.result.log_bound
    ui.press("shift+space", "p")
    assert ui.session.race.searches[0].log_bound == bound
    assert "bound" in [text for text, _ in texts]


def test_the_tour_tells_each_searchs_own_numbers_and_comes_back(launch, texts):
    ui = launch("easy", 7)
    ui.walk("ud")
    before, counts = ui.game.position.lurd, []
    ui.press("3", "u", "return", "return")
    for stop in STOPS[2:]:
        ui.until(lambda: not ui.session.race.running, 1000)
        counts.append(solve(TOUR_LEVEL, stop.options).expansions)
        assert (
            f"{counts[-1]:,} " in ui.session.tour.outcome
            and "gave up" not in ui.session.tour.outcome
        )
        assert not [text for text, _ in texts if text.endswith("…") and "8…" not in text]
        ui.press("return")
    uniform, learnt, wrong, noisy, _ = counts
    assert 5 * learnt < uniform < wrong > 1.5 * noisy
    assert (ui.session.tour, ui.session.place.number, ui.game.position.lurd) == (None, 7, before)
    assert not ui.services.store.solved("solver")


def test_the_help_lists_just_the_keys_that_work_in_each_state(launch):
    ui = launch(hall(14, 3) + "\n" + ROOM)
    ui.press("3")

    def listed():
        return dict(ui.window.shell.screen.key_help())

    assert {"Search", "Step"} <= listed().keys() and not {"Parent", "Replay"} & listed().keys()
    stepped(ui)
    assert listed()["Resume"] == ["Space", "P"] and "Parent" in listed()
    ui.press("p")
    assert not ui.session.race.paused and "Pause" in listed()
    ui.press(*FULL_SPEED)
    ui.until(lambda: ui.session.race.winner, 0)
    (search,) = ui.session.race.searches
    assert "Replay" in listed() and "Step" not in listed()
    ui.press("space", "space", "return", "p", "n")
    assert (ui.session.race.searches, ui.session.playback.cursor) == ([search], 1)
    assert ui.session.place.number == 1
