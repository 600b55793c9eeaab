"""The tree of a watched search, the part of it that is drawn, and its numbers."""

import math
from collections import Counter
from itertools import combinations, pairwise
from random import Random
from threading import Event

import pytest

from pushwise import SolveOptions, open_collection, solve
from pushwise.solver.search.branch import Branch
from pushwise.ui.model.figures import from_log, percent, tick_step
from pushwise.ui.model.play.routes import reach
from pushwise.ui.model.search import tree as tree_module
from pushwise.ui.model.search.actions import actions_at, box_moves, depth_of, ranked, takes_steps
from pushwise.ui.model.search.outline import outline
from pushwise.ui.model.search.search import Search
from pushwise.ui.model.search.tree import Tree
from tests.ui.boards import ROOM, hall, level_of


def grown(seed, size=300):
    """A random tree, and the path of each expansion."""
    dice, tree, paths = Random(seed), Tree(), [("root",)]
    while len(paths) < size:
        paths.append((*dice.choice(paths[-12:]), dice.randrange(3)))
    return tree, paths, [tree.add(Branch(path), 1) for path in paths]


def watched(level, **options):
    search = Search(level, SolveOptions(**options), lambda: None, hurried=False)
    search.allow(math.inf, watched=True)
    search.result = search.run(Event())
    return search


def below(node):
    return [node, *(each for child in node.children for each in below(child))]


@pytest.mark.parametrize("seed", range(10))
def test_a_nodes_work_is_the_expansions_at_and_below_it(seed):
    tree, paths, _ = grown(seed)
    expected = Counter(path[:end] for path in paths for end in range(1, len(path) + 1))
    found = {tuple(each.key for each in node.line()): node.work for node in below(tree.top)[1:]}
    assert found == expected
    assert not tree.sampled


def test_a_full_tree_stops_growing_but_still_counts_and_shows_the_current_path(monkeypatch):
    monkeypatch.setattr(tree_module, "_ROOMY", 20)
    monkeypatch.setattr(tree_module, "_FULL", 40)
    tree, paths, ends = grown(0)
    assert 40 <= len(below(tree.top)) - 1 == tree.size <= 41
    assert (tree.top.work, tree.sampled) == (len(paths), True)
    assert tuple(node.key for node in ends[-1].line()) == paths[-1]
    assert set(ends[-1].line()) <= outline(tree.top, ends[-1:], 5, set()).row_of.keys()


def test_a_very_deep_path_is_cut_unless_it_is_the_solution():
    tree = Tree()
    end = tree.add(Branch(range(5000)), 1)
    shown = outline(tree.top, [end], 5, set())
    assert (shown.rows, shown.cut) == ([end.line()[:257]], True)
    assert outline(end.line()[4900], [end], 5, set()).rows == [end.line()[4900:]]
    assert outline(tree.top, [end], 5, set(end.line())).rows == [end.line()]


@pytest.mark.parametrize("most_rows", [2, 9, 1000])
@pytest.mark.parametrize("seed", range(10))
def test_an_outline_has_the_marked_and_the_busiest_and_no_lines_cross(seed, most_rows):
    tree, _, ends = grown(seed)
    marked = Random(seed).sample(ends, 2)
    rows, row_of, folded, _ = outline(tree.top, marked, most_rows, set(marked[0].line()))
    assert len(rows) <= most_rows
    assert {row_of[node] for node in marked[0].line()} == {row_of[marked[0]]}
    assert set(marked[1].line()) <= row_of.keys()
    hidden = [child for node in row_of for child in node.children if child not in row_of]
    assert set(folded) == {node.parent for node in hidden}
    assert bool(hidden) == (len(row_of) < tree.size)
    assert not hidden or len(rows) == most_rows
    kept = {node for end in marked for node in end.line()}
    by_merit = [
        node.work for node in row_of if node not in kept and node.parent.busiest is not node
    ]
    assert max((node.work for node in hidden), default=0) <= min(by_merit, default=math.inf)
    spans = [(row[0].index - 1, row[-1].index) for row in rows]
    for upper, lower in combinations(range(len(rows)), 2):
        for here, there in ((upper, lower), (lower, upper)):
            if row_of.get(rows[here][0].parent) == there:
                fork = spans[here][0]
                assert not any(left < fork <= right for left, right in spans[upper + 1 : lower])


@pytest.mark.parametrize(
    "options",
    [
        {"solver": "levin", "noise": 0.25},
        {"solver": "levin", "policy": "uniform"},
        {"solver": "levin", "policy": ("default", "uniform"), "mix": "bayes"},
        {"solver": "phs", "policy": ("uniform", "default"), "mix": "varying"},
        {"solver": "luby", "noise": 0.05},
    ],
)
def test_the_odds_that_are_shown_multiply_to_the_searchs_own_probability(options):
    level = open_collection("first-steps").entry(3).level
    search, plain = watched(level, **options), solve(level, SolveOptions(**options))
    assert (search.result.solution, search.tree.top.work) == (plain.solution, plain.expansions)
    assert len(search.solution) == plain.moves + 1
    for node, child in pairwise(search.solution):
        actions = actions_at(search.look_at(node), steps=True)
        (taken,) = [each for each in actions if child in each.children]
        assert math.log(taken.probability) == pytest.approx(child.log_prob - node.log_prob)


@pytest.mark.parametrize("solver", ["levin", "phs", "luby"])
def test_over_pushes_the_odds_are_the_searchs_own_and_every_expansion_has_its_action(solver):
    level = level_of(hall(12, 6))
    search = watched(level, solver=solver, actions="pushes", noise=0.05)
    assert [search.solution[end].state.boxes for end in (0, -1)] == [level.start.boxes, level.goals]
    for node, child in pairwise(search.solution):
        actions = actions_at(search.look_at(node), steps=False)
        assert sum(each.probability for each in actions) == pytest.approx(1)
        assert sum(len(each.children) for each in actions) == len(node.children)
        (taken,) = [each for each in actions if child in each.children]
        assert node.state.boxes ^ child.state.boxes == set(taken.move)
        assert math.log(taken.probability) == pytest.approx(child.log_prob - node.log_prob)


@pytest.mark.parametrize("options", [{"solver": "classic"}, {"solver": "phs", "actions": "pushes"}])
def test_over_box_moves_the_player_is_shown_at_the_start_or_by_the_moved_box(
    options, portfolio_only
):
    level = open_collection("medium").entry(5).level
    search = watched(level, **options)
    assert search.look_at(search.solution[0]).state == level.start
    for node, child in pairwise(search.solution):
        shown, (box,) = search.look_at(child).state, child.state.boxes - node.state.boxes
        assert shown.player - box in level.offsets
        assert shown.player in reach(level, child.state)


def test_box_moves_with_one_outcome_are_listed_as_one():
    odds = [(1, 2, 0.25), (1, 3, 0.375), (1, 2, 0.25), (1, 1, 0.03125), (7, 7, 0.09375)]
    assert ranked(odds) == [(1, 2, 0.5), (1, 3, 0.375), (7, 7, 0.125)]


@pytest.mark.parametrize("solver", ["classic", "optimal"])
def test_a_compiled_searchs_tree_moves_one_box_an_edge_and_holds_the_solution(
    solver, portfolio_only
):
    level = open_collection("medium").entry(5).level
    search = watched(level, solver=solver)
    assert not takes_steps(search.options)
    assert search.tree.top.work == search.result.expansions
    for root in search.tree.top.children:
        assert root.state.boxes == (level.goals if root.backward else level.start.boxes)
        for node in below(root)[1:]:
            assert len(node.state.boxes - node.parent.state.boxes) <= 1
    assert [search.solution[end].state.boxes for end in (0, -1)] == [level.start.boxes, level.goals]


def test_depth_is_told_in_the_solvers_own_unit(portfolio_only):
    level = level_of(ROOM.replace("@$ ", " $ ").replace("#     #", "#@    #", 1))
    for options, depth in (
        ({"solver": "levin", "policy": "uniform"}, "4 steps"),
        ({"solver": "optimal"}, "4 moves, 3 pushes"),
        ({"solver": "optimal", "metric": "pushes"}, "3 pushes"),
        ({"solver": "classic"}, "1 box move"),
        ({"solver": "levin", "actions": "pushes"}, "1 box move"),
    ):
        search = watched(level, **options)
        assert depth_of(search.solution[-1], search.options) == depth
    assert [state.boxes for state in box_moves(level, "dRRR")] == [level.start.boxes, level.goals]


@pytest.mark.parametrize(
    ("log", "shown"),
    [
        (0, "1"),
        (math.log(0.25), "0.25"),
        (math.log(999.7), "1,000"),
        (math.log(2.34e-5), "2.3×10⁻⁵"),
        (math.log(9.99e11), "1.0×10¹²"),
        (-2000 * math.log(10) + math.log(3), "3.0×10⁻²⁰⁰⁰"),
        (-math.inf, "0"),
    ],
)
def test_a_number_is_shown_from_its_logarithm(log, shown):
    assert from_log(log) == shown


def test_percentages_and_ticks_are_round_but_never_misleading():
    shares = [0, 1e-9, 0.5, 0.99999, 1]
    assert [*map(percent, shares)] == ["0%", "<0.1%", "50.0%", ">99.9%", "100%"]
    assert [tick_step(span, 4) for span in (0, 4, 5, 17, 41, 4000)] == [1, 1, 2, 5, 20, 1000]
