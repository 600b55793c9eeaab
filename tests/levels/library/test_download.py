import socket
import threading

import pytest

from app.cli import main
from app.errors import PushwiseError
from app.levels.library.catalog import BOXOBAN_SETS, boxoban_files, open_collection
from app.levels.library.download import download_set
from tests.levels.samples import CORRIDOR, text_of


def boxoban_file(count):
    return "".join(text_of(f"; {number}", CORRIDOR, "") for number in range(count)).encode()


FULL = boxoban_file(1000)


@pytest.fixture(autouse=True)
def mirror(server, monkeypatch):
    monkeypatch.setenv("PUSHWISE_BOXOBAN_URL", server.url)
    server.answers = {f"/hard/00{index}.txt": FULL for index in range(3)}
    server.answers |= {"/hard/003.txt": boxoban_file(332), "/unfiltered/test/000.txt": FULL}


def kept(home):
    return sorted(path.name for path in home.rglob("*") if path.is_file())


def test_the_sets_have_their_official_files():
    assert [len(boxoban_files(name)) for name in BOXOBAN_SETS] == [1, 100, 900, 50, 450, 4]


def test_a_download_opens_and_only_what_is_missing_or_damaged_is_fetched_again(server):
    progress = []
    folder = download_set("hard", on_progress=lambda *counts: progress.append(counts))
    assert progress == [(done, 4) for done in range(5)]
    (folder / "001.txt").unlink()
    (folder / "002.txt").write_bytes(FULL[:-8])
    server.requests.clear()
    download_set("boxoban/hard")
    assert server.requests == ["/hard/001.txt", "/hard/002.txt"]
    assert len(open_collection("boxoban/hard")) == 3332


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "answered 404"),
        (lambda handler: handler.reply(FULL[:5000], len(FULL)), "connection was cut"),
        (lambda handler: None, "connection was cut"),
        (lambda handler: handler.reply(FULL[:5000], None), "levels, not 1,000"),
        (lambda handler: handler.reply(FULL[:-5], None), "level 1000: the wall is open"),
        (b"<html>Sign in to this network</html>", "not a whole Boxoban file"),
        (FULL.replace(b"@", b" ", 1), "no player"),
        (b" " * 1_000_001, "too large"),
    ],
    ids=range(8),
)
def test_a_failure_keeps_the_earlier_files_and_nothing_else(server, home, answer, cause):
    server.answers["/hard/001.txt"] = answer
    with pytest.raises(PushwiseError, match=f"hard/001.txt.*{cause}"):
        download_set("hard")
    assert kept(home) == ["000.txt"]


def test_a_silent_server_times_out(server, home):
    over = threading.Event()
    server.answers["/hard/000.txt"] = lambda handler: over.wait(10)
    with pytest.raises(PushwiseError, match="timed out"):
        download_set("hard", timeout=0.1)
    over.set()
    assert kept(home) == []


def test_offline():
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(PushwiseError, match=r"offline|timed out"):
            download_set(
                "hard", base_url=f"http://127.0.0.1:{unanswered.getsockname()[1]}", timeout=5
            )


def test_cancel_stops_between_files(home):
    cancel = threading.Event()
    download_set("hard", cancel=cancel, on_progress=lambda done, _: done == 1 and cancel.set())
    assert kept(home) == ["000.txt"]


@pytest.mark.parametrize(
    ("name", "url", "cause"),
    [("../x", None, "the sets are"), ("hard", "no scheme", "http or https")],
)
def test_bad_requests_fetch_nothing(server, name, url, cause):
    with pytest.raises(PushwiseError, match=cause):
        download_set(name, base_url=url)
    assert server.requests == []


def test_the_command_fetches_the_test_set_by_default(server, capsys):
    server.answers["/mirror/unfiltered/test/000.txt"] = FULL
    with pytest.raises(SystemExit, match="0"):
        main(["download", "--base-url", f"{server.url}/mirror/"])
    assert server.requests == ["/mirror/unfiltered/test/000.txt"]
    assert "1/1 files" in capsys.readouterr().err
    assert len(open_collection("boxoban/unfiltered/test")) == 1000
