import hashlib
import shutil
import socket
import ssl
import subprocess
import threading
from email.utils import formatdate
from urllib.parse import quote

import pytest
import truststore

from pushwise.cli import main
from pushwise.errors import PushwiseError
from pushwise.levels.library import fetch
from pushwise.levels.library.catalog import open_collection
from pushwise.levels.library.download import download_set
from pushwise.levels.library.sets import BOXOBAN_SETS, SETS, SKINNER
from tests.levels.samples import CORRIDOR, text_of


def boxoban_file(count):
    return "".join(text_of(f"; {number}", CORRIDOR, "") for number in range(count)).encode()


FULL = boxoban_file(1000)


@pytest.fixture(autouse=True)
def mirror(server, monkeypatch):
    monkeypatch.setenv("PUSHWISE_BOXOBAN_URL", server.url)
    monkeypatch.setenv("PUSHWISE_SKINNER_URL", server.url)
    monkeypatch.setattr(fetch, "FIRST_PAUSE", 0.001)
    server.answers = {f"/hard/00{index}.txt": FULL for index in range(3)}
    server.answers |= {"/hard/003.txt": boxoban_file(332), "/unfiltered/test/000.txt": FULL}


def kept(home):
    return sorted(path.name for path in home.rglob("*") if path.is_file())


def test_the_sets_have_their_official_files():
    assert [len(SETS[name].files) for name in BOXOBAN_SETS] == [1, 100, 900, 50, 450, 4]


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
        (b"<html>Sign in to this network</html>", "not a whole file"),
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
        download_set("hard", timeout=0.1, retries=1)
    over.set()
    assert (kept(home), len(server.requests)) == ([], 2)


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


def refusal(status, **headers):
    def answer(handler):
        handler.send_response_only(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()

    return answer


def in_turn(*answers):
    """Each answer once, and then the last for ever."""
    left = list(answers)

    def answer(handler):
        this = left.pop(0) if len(left) > 1 else left[0]
        this(handler) if callable(this) else handler.reply(this, len(this))

    return answer


class Clock(threading.Event):
    """A `cancel` that notes each pause and skips it."""

    def __init__(self):
        super().__init__()
        self.pauses = []

    def wait(self, seconds):
        self.pauses.append(seconds)
        return False


@pytest.fixture
def microban(server, monkeypatch):
    """Microban II, with levels and a checksum of our own."""
    data, official = boxoban_file(135), SETS["microban-2"]
    file = official.files[0]._replace(sha256=hashlib.sha256(data).hexdigest())
    monkeypatch.setitem(SETS, "microban-2", official._replace(files=(file,)))
    server.answers["/Microban%20II.txt"] = data
    return data


@pytest.mark.parametrize(
    ("fault", "pauses"),
    [
        (refusal(429, Retry_After="7"), [7] * 3),
        (refusal(403, Retry_After="90"), [90] * 3),
        (refusal(503, Date=formatdate(100), Retry_After=formatdate(130, usegmt=True)), [30] * 3),
        (refusal(503, Retry_After=formatdate(130, usegmt=True)), [0] * 3),
        (refusal(429, Retry_After="soon"), [0.001, 0.002, 0.004]),
        (refusal(429, Retry_After="-5"), [0.001, 0.002, 0.004]),
        (refusal(502), [0.001, 0.002, 0.004]),
        (lambda handler: handler.reply(b"; 1", 999), [0.001, 0.002, 0.004]),
        (lambda handler: None, [0.001, 0.002, 0.004]),
    ],
    ids=range(9),
)
def test_passing_faults_are_waited_out(server, microban, fault, pauses):
    server.answers["/Microban%20II.txt"] = in_turn(fault, fault, fault, microban)
    clock, told = Clock(), []
    download_set("microban-2", cancel=clock, on_wait=lambda seconds, _: told.append(seconds))
    assert clock.pauses == told == pauses
    assert len(open_collection("microban-2")) == 135


@pytest.mark.parametrize(
    ("fault", "requests", "cause"),
    [
        (refusal(404), 1, "404"),
        (refusal(403), 1, "403"),
        (refusal(500), 6, "500.*go on from here"),
        (refusal(429, Retry_After="1"), 21, "429"),
        (refusal(429, Retry_After="86400"), 1, "a wait of 24.0 hours"),
        (boxoban_file(135) + b"\n", 2, "checksum is wrong"),
    ],
    ids=range(6),
)
def test_patience_ends(server, microban, home, fault, requests, cause):
    server.answers["/Microban%20II.txt"] = fault
    with pytest.raises(PushwiseError, match=cause):
        download_set("microban-2", cancel=Clock())
    assert (len(server.requests), kept(home)) == (requests, [])


def test_cancel_ends_a_wait(server, home):
    server.answers["/hard/000.txt"], cancel = refusal(429, Retry_After="3000"), threading.Event()
    download_set("hard", cancel=cancel, on_wait=lambda *_: cancel.set())
    assert (len(server.requests), kept(home)) == (1, [])


def test_skinners_sets_are_those_of_the_reference_list(shared):
    rows = (shared / "collections" / "downloads.tsv").read_text().splitlines()[1:]
    assert [row.split("\t") for row in rows] == [
        [each.name, file.remote, str(each.levels), file.sha256]
        for each in SETS.values()
        for file in each.files
        if each.publisher is SKINNER
    ]


def test_the_command_credits_the_author_and_mends_a_damaged_copy(server, microban, home, capsys):
    path = "/my/" + quote("Microban II.txt")
    server.answers[path] = in_turn(refusal(429, Retry_After="0"), microban)
    for damaged, requests in ((False, 2), (False, 2), (True, 3)):
        if damaged:
            next(home.rglob("*.txt")).write_bytes(microban.replace(b"; 7", b"; 8"))
        with pytest.raises(SystemExit, match="0"):
            main(["download", "microban-2", "--base-url", f"{server.url}/my"])
        assert server.requests == [path] * requests
    out, err = capsys.readouterr()
    assert "Microban II, by David W. Skinner" in out
    assert "429" in err


def test_a_file_named_like_a_set_that_is_not_here_still_opens(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(PushwiseError, match="pushwise download microban-1"):
        open_collection("microban-1")
    (tmp_path / "microban-1").write_bytes(boxoban_file(2))
    assert (len(open_collection("microban-1")), caplog.text) == (2, "")


def test_a_partial_set_says_so_until_it_is_whole(server, capsys, caplog):
    server.answers["/hard/001.txt"] = in_turn(refusal(404), FULL)
    with pytest.raises(SystemExit, match="2"):
        main(["download", "hard"])
    assert "1,000 of 3,332 levels" in capsys.readouterr().err
    assert len(open_collection("boxoban/hard")) == 1000
    assert "1,000 of 3,332 levels" in caplog.text
    caplog.clear()
    download_set("hard")
    assert (len(open_collection("boxoban/hard")), caplog.text) == (3332, "")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_https_goes_by_the_systems_certificates(server, microban, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    server.socket = tls.wrap_socket(server.socket, server_side=True)
    url, system_store = server.url.replace("http", "https"), truststore.SSLContext
    with pytest.raises(PushwiseError, match="doesn't trust"):
        download_set("microban-2", base_url=url)

    def store_with_ours(protocol):
        context = system_store(protocol)
        context.load_verify_locations(certificate)
        return context

    monkeypatch.setattr(truststore, "SSLContext", store_with_ours)
    download_set("microban-2", base_url=url)
    assert len(open_collection("microban-2")) == 135
