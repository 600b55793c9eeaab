import csv
import io
import json
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pushwise.bench.reports.paper import ROWS
from pushwise.bench.reports.report import read_report
from pushwise.errors import PushwiseError
from tests.bench.driver import SAMPLER, corridors, records, run, write_levels, write_policy


def result(number, seed, moves, expansions, collection="set"):
    status = "solved" if moves else "budget"
    fields = {"collection": collection, "number": number, "solver": "luby", "seed": seed}
    work = {"expansions": expansions, "evaluations": 0, "seconds": 0.5}
    return {**fields, "status": status, "moves": moves, **work}


def write(path, results):
    path.write_text("".join(json.dumps(each) + "\n" for each in results))
    return path


THREE_SEEDS = [
    *(result(1, 0, 10, 100), result(2, 0, None, 900)),
    *(result(1, 1, 10, 2000), result(2, 1, 30, 1000)),
    *(result(1, 2, 20, 1500), result(2, 2, 40, 500)),
]


def test_means_and_deviations_over_seeds(capsys, tmp_path):
    many, one = write(tmp_path / "many.jsonl", THREE_SEEDS), tmp_path / "one.jsonl"
    write(one, THREE_SEEDS[:2])
    first, second = csv.DictReader(io.StringIO(run(capsys, "report", many, one, "--csv", "-")[1]))
    assert (first["file"], first["seeds"], first["levels"]) == ("many", "3", "2")
    assert (first["average_length"], first["average_length_sd"]) == ("20.0", "10.0")
    assert (first["total_expansions"], first["total_expansions_sd"]) == ("2000", "1000.0")
    assert (second["solved"], second["solved_sd"], second["mean_expansions"]) == ("1", "", "500.0")
    markdown = tmp_path / "table.md"
    code, table, _ = run(capsys, "report", many, one, "--markdown", markdown)
    assert code == 0
    assert "2,000 ± 1,000" in table
    assert "| 1.7 ± 0.6 | 20.0 ± 10.0 | 26.7 ± 15.3 | 2,000 ± 1,000 |" in markdown.read_text(
        "utf-8"
    )


def test_the_curve_is_the_median_seeds(tmp_path):
    assert sorted(read_report(write(tmp_path / "r.jsonl", THREE_SEEDS)).curve) == [500, 1500]


def test_users_text_stays_text(capsys, tmp_path):
    pytest.importorskip("matplotlib")
    results = write(tmp_path / "_$x^^$.jsonl", [result(1, 0, 5, 5, "=1|[red]\x1b[2J")])
    outputs = {name: tmp_path / f"out.{name}" for name in ("csv", "md", "svg")}
    flags = ["--csv", outputs["csv"], "--markdown", outputs["md"], "--plot", outputs["svg"]]
    code, table, _ = run(capsys, "report", results, *flags)
    assert code == 0
    assert "=1|[red] [2J" in table
    assert ",'=1|" in outputs["csv"].read_text()
    assert r"=1\|\[red\]" in outputs["md"].read_text()
    assert "_$x^^$" in outputs["svg"].read_text("utf-8")


def test_says_when_a_run_is_unfinished(capsys, tmp_path):
    levels, out = write_levels(tmp_path / "levels.txt", corridors(4)), tmp_path / "r.jsonl"
    run(capsys, "bench", levels, *SAMPLER, "--sims", 99, "--jobs", 1, "--out", out)
    out.write_bytes(out.read_bytes()[:-20])
    code, table, err = run(capsys, "report", out)
    assert code == 0
    assert "3 of 4" in err
    assert "luby policy=uniform sims=99" in table


@pytest.mark.parametrize(
    ("results", "flags", "words"),
    [
        ([], [], "no results"),
        (THREE_SEEDS[:1] * 2, [], "line 2: a second result"),
        ([{**THREE_SEEDS[0], "moves": "ten"}], [], "line 1: moves"),
        ([{"format": "pushwise-results", "format_version": 1}, *THREE_SEEDS], [], "header"),
        (THREE_SEEDS, ["--plot", "figure.doc"], "figure.doc"),
        (THREE_SEEDS, ["--csv", "r.jsonl"], "a file of its own"),
    ],
)
def test_bad_input(capsys, tmp_path, monkeypatch, results, flags, words):
    monkeypatch.chdir(tmp_path)
    code, _, err = run(capsys, "report", write(tmp_path / "r.jsonl", results), *flags)
    assert code == 2
    assert words in err


JSON = st.sampled_from([None, True, "", "solved", [], {}]) | st.floats() | st.integers()


@given(st.sampled_from(list(THREE_SEEDS[0])), JSON)
def test_any_value_in_any_field_is_read_or_refused(tmp_path_factory, name, value):
    path = write(tmp_path_factory.getbasetemp() / "fuzz.jsonl", [{**THREE_SEEDS[0], name: value}])
    try:
        assert read_report(path).summary.count == 1
    except PushwiseError as error:
        assert f"{path}, line 1" in str(error)


def test_paper_runs_every_row_and_resumes(capsys, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setitem(sys.modules, "up_fast_downward", None)
    levels, out = write_levels(tmp_path / "levels.txt", corridors(9)), tmp_path / "paper"
    policy = write_policy(tmp_path / "policy.onnx", logits=(0, 0, 0, 30))
    command = ["paper", levels, "--level", "2-3", "--policy", policy, "--jobs", 1, "--out", out]
    code, table, err = run(capsys, *command)
    assert code == 0
    assert 'pip install ".[lama]"' in err
    assert all(row.name in table for row in ROWS)
    counts = {path.stem: len(records(path)) for path in out.glob("*.jsonl")}
    assert sorted(counts.values()) == [2] * 3 + [10] * 8
    header = json.loads((out / "luby-512-32-noise.jsonl").read_text().splitlines()[0])
    assert [header["options"][name] for name in ("sims", "depth", "noise")] == [512, 32, 0.01]
    markdown = (out / "table.md").read_text("utf-8")
    assert "| MultiTS(1, 200) | 2 | 669 ± 5 | 2.5 | 41.3 ± 0.6 | 3 | 196.4 ± 2.2 | 5 |" in markdown
    assert "| LAMA | - | 1,000 |" in markdown
    assert (out / "expansions.png").read_bytes().startswith(b"\x89PNG")

    kept = (out / "levin.jsonl").read_bytes()
    (out / "multi-1-200.jsonl").unlink()
    assert run(capsys, *command)[1] == table
    assert (out / "levin.jsonl").read_bytes() == kept
