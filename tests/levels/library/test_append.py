import os
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from pushwise.errors import LevelError
from pushwise.levels.collection import Entry
from pushwise.levels.formats.reader import read_path
from pushwise.levels.level import Level
from pushwise.levels.library.append import append_level
from pushwise.paths import asset

A, B = "#####\n#@$.#\n#####\n", "######\n#@$ .#\n######\n"
ROWS = ["########", "#@$   .#", "#      #", "########"]
NEW = Entry(1, "Tom & <Jo>", "A. Uthor", ROWS, Level.from_rows(ROWS))
SLC = """<?xml version="1.0" encoding="{}"?>
<SokobanLevels>
\t<LevelCollection Copyright="Zoë" MaxWidth="5" MaxHeight="9">
\t\t<Level Id="Café">
\t\t\t<L>#####</L><L>#@$.#</L><L>#####</L>
\t\t</Level>
\t</LevelCollection>
</SokobanLevels>
<!-- </Level> -->
"""
STYLES = [
    A,
    f"{A}\n{B}".rstrip(),
    f"; Café\n\n{A}\n; 2\n\n{B}",
    f"; 1\n{A}\n; Café\n{B}\n\n\n",
    f"{A}; 1\n\n{B}; 2\n",
    f"Café\n{A}\nTwo\n{B}",
    f"{A}Title: Café\n\n{B}Title: Two\nComment:\nHard\nComment-End:\n\nSolution\nRR\n",
    f"Title: Café\nAuthor: Zoë\n{A}\nTitle: Two\n{B}",
    f"{A}Title: Café\n\x1a",
]


def assert_grows(path, entry=NEW):
    before = list(read_path(path))
    assert append_level(path, entry) == len(before) + 1
    *kept, added = read_path(path)
    assert kept == before
    assert (added.rows, added.title, added.author) == (ROWS, entry.title, entry.author)


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("cp1252", "\r"),
        ("utf-16", "\r\n"),
        ("utf-32", "\n"),
    ],
)
def test_each_style_grows_in_its_own_encoding_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "set.txt"
    for text in STYLES:
        text = text.replace("\n", line_end)
        path.write_bytes(text.encode(encoding))
        assert_grows(path, replace(NEW, title="Crème") if "é" in text else NEW)
        assert_grows(path)
        grown = path.read_bytes().decode(encoding)
        assert grown.startswith(text.removesuffix("\x1a"))
        assert not {"\r", "\n", "\ufeff"} & set(grown.replace(line_end, ""))
        assert "\x1a" not in grown[:-1]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("#####\n#&B.#\n#####\n", "#&B   .#"),
        ("XXXXXX\nX@ *.X\nXXXXXX\n", "X@*   .X"),
        ("+ + + + + +\n+ * @ - X +\n+ + + + + +\n", "+ * @ - - - X +"),
        ("#,#,#,#,#\n#,@,$,.,#\n#,#,#,#,#\n", "#,@,$, , , ,.,#"),
    ],
    ids=range(4),
)
def test_a_file_in_a_dialect_grows_in_that_dialect(tmp_path, text, row):
    (path := tmp_path / "set.txt").write_text(text)
    assert_grows(path)
    assert row in path.read_text().splitlines()


def test_an_untitled_level_continues_the_files_numbering(tmp_path):
    (path := tmp_path / "set.txt").write_text(text := f"; 1\n\n{A}\n; 2\n\n{B}")
    append_level(path, replace(NEW, title="", author=""))
    assert path.read_text() == text + "\n; 3\n\n" + "\n".join(ROWS) + "\n"


@pytest.mark.parametrize("encoding", ["utf-8", "iso-8859-1", "utf-16"])
def test_slc_stays_xml_that_another_parser_reads(tmp_path, encoding):
    (path := tmp_path / "set.slc").write_bytes(SLC.format(encoding).encode(encoding))
    assert_grows(path, replace(NEW, title='"倉庫" & <b>'))
    levels = ElementTree.parse(path).find("LevelCollection")
    assert [level.get("Id") for level in levels] == ["Café", '"倉庫" & <b>']
    assert (levels.get("MaxWidth"), levels.get("MaxHeight")) == ("8", "9")


@pytest.mark.parametrize("member", ["a.sok", "set/zebra.sok", "склад/1.xsb"])
def test_an_archive_gets_a_last_member(tmp_path, member):
    with zipfile.ZipFile(path := tmp_path / "set.zip", "w") as archive:
        archive.writestr(member, A)
        archive.writestr("cover.png", b"\0\1")
    for _ in range(2):
        assert_grows(path)
    with zipfile.ZipFile(path) as archive:
        assert (archive.read(member), archive.read("cover.png")) == (A.encode(), b"\0\1")


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_a_link_stays_a_link_and_the_mode_is_kept(tmp_path):
    (path := tmp_path / "set.sok").write_text(A)
    path.chmod(0o640)
    (link := tmp_path / "link.sok").symlink_to(path)
    assert_grows(link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o640)


@pytest.mark.parametrize(
    ("data", "mode", "cause"),
    [
        (A.encode(), 0o444, "read-only"),
        (b'level = [\n"#####",\n"#@$.#",\n"#####",\n]\n', 0o644, "can't be added"),
        (b"Buy milk\n", 0o644, "no levels"),
        (f"{A}Title: Café\n".encode("cp1252"), 0o644, "has no '倉'"),
        (SLC.format("utf-8").partition("\t</LevelCollection")[0].encode(), 0o644, "can't be added"),
    ],
    ids=range(5),
)
def test_a_refusal_leaves_the_file_alone(tmp_path, data, mode, cause):
    (path := tmp_path / "set.txt").write_bytes(data)
    path.chmod(mode)
    with pytest.raises(LevelError, match=cause):
        append_level(path, replace(NEW, title="倉"))
    assert path.read_bytes() == data


def test_a_published_set_is_not_changed(home):
    (path := home / "skinner" / "Microban.txt").parent.mkdir(parents=True)
    path.write_bytes(asset("levels", "easy.sok").read_bytes())
    with pytest.raises(LevelError, match="add to a copy"):
        append_level(path, NEW)


def test_real_files_grow(shared, tmp_path):
    files = [*(shared / "level-files").iterdir(), *(shared / "collections").glob("*.txt")]
    files += [shared / "misread" / name for name in ("gbk.xsb", "cp1251.xsb", "shift-jis.xsb")]
    for file in (file for file in files if file.suffix != ".tsv"):
        (path := tmp_path / file.name).write_bytes(file.read_bytes())
        assert_grows(path)
