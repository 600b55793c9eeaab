"""Downloads, progress, pasted levels and what the editor keeps, through posted events."""

import hashlib

import pytest

from pushwise.levels.formats.reader import read_path
from pushwise.levels.library.sets import SETS
from pushwise.ui.model.library import tallies
from tests.levels.conftest import server  # noqa: F401 (a fixture)
from tests.ui.boards import CORRIDOR, NO_PLAYER, ROOM, level_of


@pytest.fixture
def says(texts):
    return lambda words: any(words in text for text, _ in texts)


@pytest.fixture
def mirror(launch, server, monkeypatch):  # noqa: F811
    for variable in ("PUSHWISE_BOXOBAN_URL", "PUSHWISE_SKINNER_URL"):
        monkeypatch.setenv(variable, server.url)
    return server


def numbered(count):
    return "".join(f"; {number}\n{ROOM}\n" for number in range(count)).encode()


def test_a_new_player_gets_microban_with_one_click_after_a_failure(
    launch, mirror, monkeypatch, says
):
    data, official = numbered(155), SETS["microban-1"]
    file = official.files[0]._replace(sha256=hashlib.sha256(data).hexdigest())
    monkeypatch.setitem(SETS, "microban-1", official._replace(files=(file,)))
    ui = launch()
    ui.press("2")
    ui.click("Get Microban")
    ui.settle()
    assert "404" in ui.notices
    mirror.answers["/Microban.txt"] = data
    ui.click("microban-1")
    ui.settle()
    assert says("155 levels  ·  by David W. Skinner")
    ui.click("level 2")
    assert (ui.session.place.spec, ui.session.title) == ("microban-1", "Level 2")
    ui = launch("easy")
    ui.press("2")
    assert not says("Get Microban")


def test_a_download_shows_its_wait_and_once_stopped_its_part(launch, mirror, says, monkeypatch):
    def busy(handler):
        handler.send_response(429)
        handler.send_header("Retry-After", "900")
        handler.end_headers()

    monkeypatch.setattr(tallies, "_MOST_LEVELS", 0)
    mirror.answers = {"/hard/000.txt": numbered(1000), "/hard/001.txt": busy}
    ui = launch(size=(900, 1000))
    ui.press("2")
    ui.click("Boxoban group")
    ui.click("boxoban/hard")
    ui.press("return")
    ui.until(lambda: says("Trying again in"))
    ui.click("Stop fetching Boxoban hard")
    ui.settle()
    assert says("1,000 of 3,332 levels")
    ui.click("boxoban/hard")
    ui.settle()
    ui.press("return")
    assert says("1,000 of 3,332 levels")


def test_every_collection_shows_its_progress_even_unopened_or_large(launch, tmp_path, monkeypatch):
    monkeypatch.setattr(tallies, "_MOST_LEVELS", 3)
    small, large = tmp_path.resolve() / "small.sok", tmp_path.resolve() / "large.sok"
    small.write_text(f"{CORRIDOR}\n{ROOM}")
    large.write_text(f"{ROOM}\n" + f"{CORRIDOR}\n" * 3)
    ui = launch(str(small))
    ui.drop(large)
    ui.walk("RRR")
    ui.press("2")
    ui.settle()
    counts = ui.session.library.tallies
    assert [counts.of(str(spec)) for spec in (small, large, "easy")] == [(1, 2), (1, 4), (0, 40)]
    small.write_text(CORRIDOR)
    ui.press("1", "2")
    ui.settle()
    assert counts.of(str(small)) == (0, 1)
    ui.hover(str(small))
    ui.click(f"Take {small} off this list")
    assert ui.session.library.own == [str(large)]


def test_a_level_in_a_folder_shows_its_file_and_its_comment(launch, tmp_path, says):
    (inner := tmp_path / "set" / "inner").mkdir(parents=True)
    (inner.parent / "a.xsb").write_text(ROOM)
    words = " ".join(f"word{number}" for number in range(400))
    (inner / "b.xsb").write_text(f"{CORRIDOR}Title: Two\nComment:\n{words}\nComment-End:\n")
    ui = launch("set")
    ui.press("2")
    assert says("a.xsb")
    ui.hover("level 2")
    assert says(str((inner / "b.xsb").relative_to(inner.parent)))
    assert says("word0 word1")
    ui.press("home")
    assert not says("word0 word1")
    ui.press("right", "c")
    ui.press(*["page down"] * 4)
    ui.frames(3, seconds=1)
    assert says("word399")


def test_pasted_levels_are_kept_once_until_they_are_removed(launch, says):
    ui = launch()
    for text in (ROOM, NO_PLAYER, f"{NO_PLAYER}\n{CORRIDOR}", ROOM):
        ui.paste(text)
    assert (ui.play.level, ui.session.place.number) == (level_of(ROOM), 3)
    ui = launch("easy")
    ui.press("2")
    ui.click(ui.session.library.own[0])
    ui.settle()
    assert says("Pasted levels")
    kept = [entry.level for entry in ui.session.library.source.collection]
    assert kept == [None, level_of(CORRIDOR), level_of(ROOM)]
    for left in (2, 40):
        ui.press("end", "delete")
        ui.click("Remove it")
        ui.settle()
        assert len(ui.session.library.source.collection) == left
    assert ui.session.library.own == []


def test_a_paste_that_cannot_be_kept_is_still_played(launch, home):
    ui = launch()
    (home / "pasted").touch()
    ui.paste(ROOM)
    assert (ui.play.level, "can't be kept" in ui.notices) == (level_of(ROOM), True)


def test_a_named_and_turned_draft_is_kept_and_added_to_a_collection(launch, tmp_path):
    old = f"; 1\n{ROOM}".replace("\n", "\r\n").encode("utf-16")
    (path := tmp_path / "set.txt").write_bytes(old)
    ui = launch()
    ui.press("4")
    ui.paste("#####\n#@$.#\n# ###\n###")
    ui.click("Rotate")
    ui.click("Title and author…")
    ui.type("倉庫")
    ui.click("Author field")
    ui.type("Zoë")
    ui.press("return", "ctrl+f", "ctrl+n", "z")
    ui = launch()
    ui.press("4")
    ui.click("Add to…")
    ui.settle()
    ui.click("file set.txt")
    ui.settle()
    assert path.read_bytes() == old
    ui.click("Add")
    ui.settle()
    assert "as level 2" in ui.notices
    assert path.read_bytes().startswith(old)
    added = read_path(path)[1]
    assert (added.title, added.author) == ("倉庫", "Zoë")
    assert added.rows == ["####", "#@ #", "#$##", "#.#", "###"]
    ui.press("ctrl+s")
    ui.type("one.slc")
    ui.press("return", "2")
    ui.settle()
    assert (tmp_path / "one.slc").read_text(encoding="utf-8").startswith("<?xml")
    assert ui.session.library.source.collection[0].title == "倉庫"
