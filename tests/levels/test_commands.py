import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from pushwise.cli import main
from pushwise.levels.generator import generate_level
from tests.levels.samples import CORRIDOR, HALL, YARD, YARD_SOLUTION, text_of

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


TWELVE = "R" * 12
BOTH = "Level 1: solved; moves 2, pushes 2\nLevel 2: solved; moves 12, pushes 12\n"


@pytest.mark.parametrize(
    "text",
    [
        f"RR\n{TWELVE}\n",
        "R\nR\n\n6R\n6R\n",
        f"RR, {TWELVE}",
        f"R,R\n{', '.join(TWELVE)}",
        f"1: RR\n2: {TWELVE}",
        "RR 12R",
        "My solutions\n\nRR\n12R",
        "# saved today\nRR ; the first\n12R (12 moves)",
        "Level 1 - RR\nLevel 2 - 12R",
        "Level 1 (2 moves): RR\nLevel 2 (12 moves): 12R",
        "Solution for level 1:\nRR\n\nSolution for level 2:\n12R",
        "level,moves,solution\n1,2,RR\n2,12,12R",
        'Corridor,RR\n"The hall","12R"',
        json.dumps({"solutions": ["RR", TWELVE]}),
        json.dumps([{"moves": list("RR")}, {"title": "The hall", "solution": TWELVE}]),
        "1. RR\n2. 12R",
        "1 RR\n2 12R",
        "1\tRR\n2\t12R",
        "1\nRR\n2\n12R",
        "Level 1: right, right\nLevel 2: 12r",
        "; Level 1\nSolution: RR\n\n; Level 2\nBest solution\n6R\n6R",
        "Corridor\nRR\n\nThe hall\n12R",
        "Corridor: RR\nThe hall: 12R",
        "Solution\nRR\n\nSolution\n12R",
        json.dumps(["RR", TWELVE]),
        json.dumps([list("RR"), list(TWELVE)], indent=1),
        json.dumps(list("RR")) + "\n" + json.dumps(list(TWELVE)),
        json.dumps({"1": "RR", "The hall": list(TWELVE)}),
        text_of("Corridor", CORRIDOR, "Solution: RR", "", "The hall", HALL, "Solution: 12R"),
    ],
)
def test_verify_takes_several_solutions(run, text):
    Path("two.sok").write_text(text_of("Corridor", CORRIDOR, "", "The hall", HALL))
    Path("moves.txt").write_text(text)
    assert run("verify", "two.sok", "moves.txt") == (0, BOTH + "2 accepted, 0 rejected\n", "")
    assert run("verify", "two.sok", "moves.txt", "--level", "2")[:2] == (0, BOTH.split("\n", 1)[1])
    Path("two.sok").write_text(text_of("Corridor", CORRIDOR, "", "The hall", YARD))
    code, out, _ = run("verify", "two.sok", "moves.txt")
    assert (code, out.splitlines()[-1]) == (1, "1 accepted, 1 rejected")


@pytest.mark.parametrize("text", ["RR\nRR", "RR\nRRxR", "1: RR\n2: RRxR", "1: RR\n7: RR", "l\n12R"])
def test_verify_passes_over_no_wrong_solution(run, text):
    code, out, _ = run("verify", "set.sok", text)
    assert (code, out.splitlines()[-1]) == (1, "1 accepted, 1 rejected")


def test_a_word_stands_for_an_unsolved_level_and_a_spare_solution_is_named(run):
    Path("three.sok").write_text(text_of(CORRIDOR, "", YARD, "", HALL))
    code, out, _ = run("verify", "three.sok", "RR\nno idea\n12R")
    assert (code, out) == (0, BOTH.replace("Level 2", "Level 3") + "2 accepted, 0 rejected\n")
    code, out, _ = run("verify", "three.sok", f"RR\n{YARD_SOLUTION}\n12R\nRR")
    assert code == 1 and "no level 4" in out and "3 accepted, 1 rejected" in out


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_verify_takes_what_solve_printed(run, flags):
    round_trip = ["#######", "#     #", "# @*  #", "#     #", "#######"]
    levels = [NO_PLAYER, YARD, ["####", "#@*#", "####"], round_trip]
    Path("all.sok").write_text("\n".join(text_of("Level 1: (dull)", rows) for rows in levels))
    printed = run("solve", "all.sok", "--solver", "phs", *flags)[1]
    code, out, _ = run("verify", "all.sok", "-", stdin=printed.encode("utf-16"))
    assert (code, out.splitlines()[-1]) == (0, "3 accepted, 0 rejected")
    assert "Level 3: solved; moves 0" in out
    assert "at least one push" in run("verify", "all.sok", "u", "--level", "4")[1]


@pytest.mark.parametrize(
    "moves", ["R, R", "['r', 'r']", '["right", "Right"]', "[R, R]", "→→", '"RR"']
)
def test_verify_takes_lists_and_words(run, moves):
    assert run("verify", "set.sok", moves)[:2] == (0, "Level 1: solved; moves 2, pushes 2\n")


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("RR.", "move 3: '.'"),
        ("R.R", "move 2: '.'"),
        ("rrUU...", "move 5: '.'"),
        ("Rx", "move 2: 'x'"),
        ("rigth, right", "move 2: 'i'"),
        ("R/R", "move 2: '/'"),
        ("dull.lurd", "no such file"),
        ("saves/rr1", "no such file"),
        ("answers", "no such file"),
    ],
)
def test_near_moves_and_missing_files_get_their_own_cause(run, argument, cause):
    code, _, err = run("verify", "set.sok", argument)
    assert code == 2 and cause in err


def test_report_takes_wildcards_and_utf_16(run):
    printed = run("solve", "set.sok", "--solver", "phs", "--json")[1].replace("\n", "\r\n")
    for name, encoding in (("a [1].jsonl", "utf-16"), ("b.jsonl", "utf-8-sig")):
        Path(name).write_bytes(printed.encode(encoding))
    code, out, _ = run("report", "*.jsonl", "--csv", "-")
    first, second = (line.split(",") for line in out.splitlines()[1:])
    assert (code, first[0], second[0], first[1:]) == (0, "a [1]", "b", second[1:])
    assert "no*.jsonl" in run("report", "no*.jsonl")[2]


@pytest.mark.parametrize("arguments", [["levels", "easy"], ["generate", "--count", "300"]])
def test_a_closed_pipe_is_no_failure(arguments):
    command = [sys.executable, "-m", "pushwise", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
