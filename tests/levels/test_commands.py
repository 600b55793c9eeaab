import io
import json
import sys
from pathlib import Path

import pytest

from app.cli import main
from app.levels.generator import generate_level
from tests.levels.samples import CORRIDOR, HALL, YARD, text_of

NO_PLAYER = ["#####", "# $.#", "#####"]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("set.sok").write_text(text_of(CORRIDOR, "", HALL, "", NO_PLAYER))

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as exit_:
            main(list(arguments))
        return exit_.value.code, *capsys.readouterr()

    return run


def test_levels_lists_playable_and_unplayable(run):
    code, out, _ = run("levels", "-", "--json", stdin=Path("set.sok").read_text().encode("utf-16"))
    records = [json.loads(line) for line in out.splitlines()]
    assert code == 0
    assert [(r["number"], r["rows"], r["error"]) for r in records] == [
        (1, CORRIDOR, None),
        (2, HALL, None),
        (3, NO_PLAYER, "standard input, line 9: level 3: no player"),
    ]
    assert "line 9: level 3: no player" in run("levels", "set.sok")[1]
    assert "first-steps" in run("levels")[1]


@pytest.mark.parametrize("command", [["levels"], ["levels", "--json"], ["verify"]])
@pytest.mark.parametrize(
    ("content", "cause"), [(None, "no such file"), ("", "empty"), (text_of(NO_PLAYER), "no player")]
)
def test_bad_input_gives_one_message(run, command, content, cause):
    if content is not None:
        Path("bad.xsb").write_text(content)
    code, _, err = run(*command, "bad.xsb")
    assert (code, err.count("\n")) == (2, 1)
    assert "bad.xsb" in err and cause in err


@pytest.mark.parametrize(
    ("moves", "code", "message"),
    [
        ("R" * 12, 0, "moves 12, pushes 12"),
        ("2(6r)", 0, "solved"),
        ("1\n2R", 0, "solved"),
        ("Solution 12/12\nR1\n1R\n", 0, "solved"),
        ("Level 2: solved in 12 moves\n" + "R" * 12, 0, "solved"),
        ("11R", 1, "1 of 1 boxes off"),
        ("13R", 1, "move 13 (r) is blocked"),
        ("", 1, "boxes off"),
        ("RRxR", 2, "move 3: 'x'"),
        ("999999999R", 2, "limit"),
    ],
)
def test_verify_takes_an_argument_a_file_or_standard_input(run, moves, code, message):
    Path("moves.txt").write_text(moves, encoding="utf-16")
    for source in (moves, "moves.txt", "-"):
        result = run("verify", "set.sok", source, "--level", "2", stdin=moves.encode())
        assert result[0] == code
        assert message in result[1] + result[2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["R", "--level", "3"], "no player"),
        (["R", "--level", "4"], "no level 4"),
        (["gone.txt"], "no such file"),
        ([], "no saved solution"),
    ],
)
def test_verify_with_nothing_to_check(run, arguments, cause):
    code, _, err = run("verify", "set.sok", *arguments)
    assert code == 2 and cause in err


def test_verify_checks_embedded_solutions(run):
    Path("own.sok").write_text(text_of(CORRIDOR, "Solution", "rr", "", YARD, "Solution", "rr"))
    code, out, _ = run("verify", "own.sok")
    assert code == 1 and "line 13: level 2: move 2" in out and "1 accepted, 1 rejected" in out
    assert run("verify", "own.sok", "--level", "1")[0] == 0


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({}, 0),
        ({"solution": "rr"}, 1),
        ({"solution": None}, 1),
        ({"pushes": 1}, 1),
        ({"number": 2}, 1),
        ({"number": 9}, 1),
        ({"status": "timeout"}, 2),
    ],
)
def test_verify_checks_a_results_file(run, change, code):
    record = {"collection": "elsewhere/set.sok", "number": 1, "solver": "levin", "seed": 0}
    record |= {"status": "solved", "solution": "RR", "moves": 2, "pushes": 2}
    record |= {"expansions": 3, "evaluations": 3, "seconds": 0.1}
    Path("r.jsonl").write_text(json.dumps(record | change) + "\n")
    assert run("verify", "set.sok", "--results", "r.jsonl")[0] == code


@pytest.mark.parametrize("name", ["new.sok", "new.SLC"])
def test_generate_writes_what_levels_reads_and_never_overwrites_unasked(run, name):
    command = [
        "generate",
        "--count",
        "3",
        "--seed",
        "5",
        "--width",
        "8",
        "--height",
        "7",
        "--boxes",
        "2",
    ]
    assert run(*command, "--out", name)[0] == 0
    assert run("generate", "--out", name)[0] == 2
    expected = [generate_level(seed, 8, 7, 2).rows() for seed in (5, 6, 7)]
    for source in (name, "-"):
        out = run("levels", source, "--json", stdin=run(*command)[1].encode())[1]
        assert [json.loads(line)["rows"] for line in out.splitlines()] == expected
    assert run("generate", "--out", name, "--overwrite")[0] == 0
