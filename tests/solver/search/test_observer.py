"""What an observer sees of a search, and what it costs the search's clock."""

import math
import time
from itertools import accumulate, pairwise
from random import Random

import pytest

from pushwise import Monitor, Stopped, UniformPolicy, levin_ts, luby_ts, phs_star
from pushwise.solver.search.monitor import Observer
from tests.solver.search.worlds import BinaryTree, Graph, TablePolicy

SEARCHES = {
    "levin": levin_ts,
    "phs": lambda graph, policy, monitor: phs_star(graph, policy, lambda state: state % 3, monitor),
    "luby": lambda graph, policy, monitor: luby_ts(graph, policy, 50, 2, Random(0), monitor),
}


class Recorder(Observer):
    def __init__(self):
        self.seen = []

    def observe(self, progress, trace):
        branch = trace()
        self.seen.append((progress.focus, list(branch.keys), list(branch.log_probs)))
        return 0.0


@pytest.mark.parametrize("name", SEARCHES)
def test_each_branch_leads_from_the_start_to_the_focus_with_the_policys_odds(name):
    for seed in range(20):
        graph, recorder = Graph(seed, tree=True), Recorder()
        policy = TablePolicy(graph, seed)
        watched = Monitor(on_progress=recorder, progress_interval=0)
        assert SEARCHES[name](graph, policy, watched) == SEARCHES[name](graph, policy, Monitor())
        assert len(recorder.seen) == watched.expansions > 0
        for focus, states, log_probs in recorder.seen:
            assert (states[0], states[-1], len(states) - 1) == (0, focus.state, focus.depth)
            odds = [policy.table[a][graph.edges[a].index(b)] for a, b in pairwise(states)]
            assert log_probs == pytest.approx([*accumulate(map(math.log, odds), initial=0)])


@pytest.mark.parametrize(("excused", "status"), [(True, "budget"), (False, "timeout")])
def test_only_an_observers_pause_is_off_the_clock(monkeypatch, excused, status):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])

    class Pausing(Observer):
        def observe(self, progress, trace):
            now[0] += 60
            return 60

    watcher = Pausing() if excused else lambda progress: Pausing()(progress)
    monitor = Monitor(max_expansions=5, time_limit=1, on_progress=watcher, progress_interval=0)
    with pytest.raises(Stopped) as stop:
        levin_ts(BinaryTree(lambda state: False), UniformPolicy(), monitor)
    assert (stop.value.status, monitor.seconds) == (status, 0 if excused else 60)
