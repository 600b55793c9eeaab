import json

import pytest

from pushwise import open_collection
from pushwise.cli import in_threads
from tests.bench.driver import run

BOARD = "######\n#@$ .#\n#    #\n######\n"
TEXT = f"{BOARD}Solution\nduRR\n\n{BOARD}Solution\nRRR\n\n{BOARD}"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mine.sok").write_text(TEXT)
    return tmp_path / "mine.sok"


def test_saved_wrong_and_missing_solutions_all_end_short_and_marked(path, capsys):
    code, out, err = run(capsys, "shorten", path, "--json", "--out", path)
    records = list(map(json.loads, out.splitlines()))
    assert [(each["solution"], each["optimal"], len(each["rejected"])) for each in records] == [
        ("RR", True, 0),
        ("RR", True, 1),
        ("RR", True, 0),
    ]
    assert (code, records[0]["moves_before"]) == (0, 4) and "level 2: move 3" in err
    saved = [each for entry in open_collection(str(path)) for each in entry.saved]
    assert [(each.lurd, each.optimal) for each in saved] == [("RR", ("moves",))] * 3
    assert run(capsys, "verify", path)[0] == 0
    assert path.with_name("mine.sok.bak").read_text() == TEXT


def test_given_moves_are_shortened_or_refused(path, capsys):
    assert "was 6/2" in run(capsys, "shorten", path, "duduRR", "--level", 3)[1]
    code, _, err = run(capsys, "shorten", path, "U", "--level", 3)
    assert code == 2 and "move 1" in err


def test_an_interrupt_loses_no_level_and_no_solution(path, capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(in_threads, "wait", interrupt)
    out = path.with_name("short.sok")
    assert run(capsys, "shorten", path, "--out", out)[0] == 130
    first, *others = open_collection(str(out))
    assert first.solutions in (("RR",), ("duRR",)) and len(others) == 2
