"""Results files, through run_batch with an executor that needs no processes."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from pushwise import __version__
from pushwise.bench.batch import Series, run_batch
from pushwise.bench.running.task import perform
from pushwise.bench.selection import select
from pushwise.errors import PushwiseError
from pushwise.solver.engine.guidance.weights import load_weights, save_weights
from pushwise.solver.options import SolveOptions
from tests.bench.driver import (
    corridor,
    corridors,
    records,
    run,
    timeless,
    write_levels,
    write_policy,
)

OPTIONS = SolveOptions(solver="luby", policy="uniform")


def in_process(tasks, options, on_note):
    for task in tasks:
        yield from perform(task, options, lambda progress: None)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "r.jsonl"


@pytest.fixture
def batch(tmp_path, out):
    levels = write_levels(tmp_path / "levels.txt", corridors(3))

    def batch(if_present="resume", options=OPTIONS, seeds=2, level=None, **more):
        spans, series = select([str(levels)], level), [Series(options, seeds, out)]
        return run_batch(spans, series, in_process, if_present=if_present, **more)[0]

    return batch


def test_header_names_the_version_the_options_and_the_policy(batch, out):
    batch()
    header = json.loads(out.read_text().splitlines()[0])
    assert "status" not in header
    assert (header["version"], header["policy_hashes"]) == (__version__, ["uniform"])
    assert SolveOptions(**header["options"]) == OPTIONS


def test_each_result_is_on_disk_as_it_comes(batch, out):
    seen = []
    batch(on_progress=lambda done, total: seen.append((done, len(records(out)), total)))
    assert seen == [(done, done, 6) for done in range(7)]


def test_resumes_from_a_cut_anywhere(batch, out):
    batch()
    whole, expected = out.read_bytes(), timeless(out)
    ends = [index for index, byte in enumerate(whole) if byte == ord("\n")]
    for cut in {*range(0, len(whole), 53), 5, *ends, *(end + 1 for end in ends)}:
        out.write_bytes(whole[:cut])
        assert batch().count == 6
        assert timeless(out) == expected
        assert out.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, cut) + 1])


def test_overwrites_only_when_asked(batch, out):
    batch()
    before = out.read_bytes()
    with pytest.raises(PushwiseError, match="--resume"):
        batch("refuse")
    assert out.read_bytes() == before
    batch("overwrite", seeds=1)
    assert len(records(out)) == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"options": replace(OPTIONS, depth=5)}, "depth was null, now 5"),
        ({"options": replace(OPTIONS, seed=1)}, "seed was 0, now 1"),
        ({"options": replace(OPTIONS, solver="multi")}, "solver was"),
        ({"seeds": 3}, "seeds was 2, now 3"),
        ({"level": "1-2"}, "levels was"),
    ],
)
def test_refuses_to_mix_runs(batch, out, change, words):
    batch()
    out.write_bytes(before := out.read_bytes()[:-9])
    with pytest.raises(PushwiseError, match=words):
        batch(**change)
    assert out.read_bytes() == before


def test_a_push_policy_is_known_by_its_content(batch, tmp_path):
    options, first, copy = SolveOptions(solver="classic"), tmp_path / "a.npz", tmp_path / "b.npz"
    weights = load_weights()
    save_weights(weights._replace(array=weights.array / 2), first)
    copy.write_bytes(first.read_bytes())
    batch(options=replace(options, push_policy=str(first)))
    assert batch(options=replace(options, push_policy=str(copy))).count == 6
    save_weights(weights._replace(array=weights.array / 3), first)
    for other in (str(first), "default"):
        with pytest.raises(PushwiseError, match="the push policy is another"):
            batch(options=replace(options, push_policy=other))


def test_a_policy_is_known_by_its_content(batch, tmp_path):
    first, copy = write_policy(tmp_path / "a.onnx"), write_policy(tmp_path / "b.onnx")
    batch(options=replace(OPTIONS, policy=str(first)))
    assert batch(options=replace(OPTIONS, policy=str(copy))).count == 6
    write_policy(first, logits=(0, 0, 0, 3))
    with pytest.raises(PushwiseError, match="the policy is another, or its file has changed"):
        batch(options=replace(OPTIONS, policy=str(first)))


def test_refuses_changed_levels(batch, tmp_path):
    batch()
    write_levels(tmp_path / "levels.txt", [corridor(1), corridor(4), corridor(3)])
    with pytest.raises(PushwiseError, match=r"level 2 of .* has changed"):
        batch()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda lines: [*lines[:2], "{oops\n", *lines[2:]], "line 3: not a line of results"),
        (lambda lines: [*lines, lines[1]], "twice"),
        (lambda lines: [*lines, lines[0]], "a second run"),
        (lambda lines: lines[1:], "not the output of a bench run"),
        (lambda lines: ["my notes"], "not the output of a bench run"),
        (lambda lines: [lines[0], lines[1].replace('"number": 1', '"number": 9')], "no part"),
    ],
)
def test_a_damaged_or_foreign_file_is_left_alone(batch, out, damage, words):
    batch()
    out.write_text(text := "".join(damage(out.read_text().splitlines(keepends=True))))
    with pytest.raises(PushwiseError, match=words):
        batch()
    assert out.read_text() == text


@pytest.mark.parametrize("if_present", ["resume", "overwrite"])
def test_a_newer_format_is_never_overwritten(batch, out, if_present):
    out.write_text(text := '{"format": "pushwise-results", "format_version": 2}\n')
    with pytest.raises(PushwiseError, match="newer Pushwise"):
        batch(if_present)
    assert out.read_text() == text


def test_two_runs_cannot_share_a_file(batch, out):
    def intrude(done, total):
        with pytest.raises(PushwiseError, match="another run"):
            batch("overwrite")

    batch(on_progress=intrude)
    assert len(records(out)) == 6


def test_a_run_that_the_first_release_began_is_finished(tmp_path, out, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pushwise.bench.batch.__version__", "9.0")
    write_levels(tmp_path / "levels.txt", corridors(2))
    out.write_bytes(old := Path(__file__).with_name("unfinished-0.1.0.jsonl").read_bytes())
    series, notes = [Series(SolveOptions(solver="levin", policy="uniform"), 1, out)], []
    run_batch(select(["levels.txt"]), series, in_process, if_present="resume", on_note=notes.append)
    assert out.read_bytes().startswith(old)
    assert [record["solution"] for record in records(out)] == ["R", "RR"]
    assert "begun by Pushwise 0.1.0" in notes[0]


def test_a_partial_set_is_named_in_the_results_and_may_grow(home, out, capsys, monkeypatch):
    monkeypatch.setattr("pushwise.cli.bench.choose_executor", lambda *_: in_process)
    (folder := home / "boxoban" / "hard").mkdir(parents=True)
    write_levels(folder / "000.txt", corridors(3))
    bench = ("bench", "boxoban/hard", "--solver", "luby", "--policy", "uniform", "--out", out)
    assert "3 of 3,332 levels" in run(capsys, *bench)[1]
    header = json.loads(out.read_text().splitlines()[0])
    assert header["partial"] == {"boxoban/hard": "3 of 3,332 levels"}
    write_levels(folder / "001.txt", corridors(2))
    assert "give --level" in run(capsys, *bench, "--resume")[2]
    assert run(capsys, *bench, "--resume", "--level", "1-3")[0] == 0
