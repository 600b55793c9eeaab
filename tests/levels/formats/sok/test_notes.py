import pytest

from tests.levels.samples import CORRIDOR, HALL, YARD, YARD_SOLUTION, read, text_of

LAYOUTS = [
    "; {title}\n{board}\n",
    "; {title}\n\n{board}\n",
    "; {title}\n{board}",
    ";{title}\n; Author: Ada\n{board}\n",
    "; {title}\n{board}\n; a remark\n",
    "// {title}\n{board}\n",
    "{title}\n{board}\n",
    "{title}\n\n{board}\n\nA remark\non two lines\n",
    "{title}\n{board}\nAuthor: Ada\n",
    "## {title} ##\n{board}\n",
    "## {title}\n\n```\n{board}\n```\n",
    "> {title}\n>\n{board}\n>",
    "{board}\n; {title}\n",
    "{board}\n\n; {title}\n",
    "{board}\n; {title}",
    "{board}\nTitle: {title}\nAuthor: Ada\n",
    "{board}\n\nTITLE: {title}\n",
    "; other\n{board}\nComment:\nTitle: not this\nComment-End:\nTitle: {title}\n",
    "Title: {title}\nAuthor: Ada\n{board}\n",
    "Title: {title}\n\n{board}\n",
    "Title: {title}\n{board}",
]
HEADERS = ["", "; My set\n; made on a rainy day\n\n", "Title: My set\nAuthor: Bo\n\n"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("titles", [["11", "12", "13"], ["Attic", "Big hall", "Cellar"], ["7"]])
def test_titles_stay_with_their_boards(layout, header, titles):
    levels = [layout.format(title=title, board="\n".join(YARD)) for title in titles]
    entries = read(header + "\n".join(levels))
    assert [(entry.title, entry.rows) for entry in entries] == [(title, YARD) for title in titles]
    author = "Ada" if "Ada" in layout else "Bo" if "Bo" in header else ""
    assert {entry.author for entry in entries} == {author}


def test_a_closing_remark_does_not_shift_the_titles():
    entries = read("; 1", "", YARD, "", "; 2", "", YARD, "", "; The end")
    assert [entry.title for entry in entries] == ["1", "2"]


@pytest.mark.parametrize(
    "title", ["By Night", "All by Myself", "Time: Up", "Game: Over", "dull", "URL", "R", "?", "^_^"]
)
@pytest.mark.parametrize("at", range(3))
def test_a_title_may_look_like_something_else(title, at):
    titles = ["Attic", "Cellar"]
    titles.insert(at, title)
    entries = read(*[text_of(each, YARD) for each in titles])
    assert [(entry.title, entry.author) for entry in entries] == [(each, "") for each in titles]


@pytest.mark.parametrize("note", ["made on a train\nin one evening", "Date: 2004", "Rating: 5"])
def test_a_note_stays_with_the_level_above(note):
    first, second = read("Attic", "", YARD, "", note, "", YARD)
    assert (first.title, second.title, second.comment) == ("Attic", "Level 2", "")
    assert first.comment == ("" if ":" in note else note)


def test_a_numbered_heading_may_carry_properties():
    entries = read(*[text_of(f"Maze: {n}", f"Author: No. {n}", "", YARD) for n in (1, 2)])
    assert [(e.title, e.author) for e in entries] == [("Maze: 1", "No. 1"), ("Maze: 2", "No. 2")]


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(("number", "name"), [("#{}", "Back Door"), ("Niveau {}", "«La cave»")])
def test_a_name_joins_the_number_before_it(number, name, gap):
    entries = read(*[text_of(number.format(n), name + gap, YARD) for n in (1, 2)])
    assert [entry.title for entry in entries] == [f"{number.format(n)} {name}" for n in (1, 2)]


@pytest.mark.parametrize(
    ("credit", "author"),
    [
        ("(by Ada Roy)", "Ada Roy"),
        ("by Ada (2005)", "Ada (2005)"),
        ("Original design by Ada", "Ada"),
        ("Levels by Ada", "Ada"),
        ("Authors: Ada and Bo", "Ada and Bo"),
        ("Author(s): Ada", "Ada"),
        ("(c) 1999-2004 Ada Roy. All rights reserved.", "Ada Roy"),
    ],
)
def test_ways_to_name_an_author(credit, author):
    entries = read("; Attic", YARD, "", "; Cellar", f"; {credit}", YARD)
    assert [(e.title, e.author) for e in entries] == [("Attic", ""), ("Cellar", author)]


def test_a_remark_after_a_number_is_no_name():
    entries = read("; 1", "; This one is easy", YARD, "*a*", "", "-=-", "; 2", YARD)
    assert [(entry.title, entry.rows) for entry in entries] == [("1", YARD), ("2", YARD)]


def test_a_stray_comment_end_hides_no_headed_board():
    entries = read("; One", YARD, "Comment: easy", "; Two", HALL, "Comment-End:", "; Three", YARD)
    assert [(e.title, e.rows) for e in entries] == [("One", YARD), ("Two", HALL), ("Three", YARD)]


def test_a_slip_in_a_room_of_boxes_keeps_its_number():
    _, damaged, last = read(YARD, "", "******", "*@x$.*", "******", "", "*so*", "", HALL)
    assert damaged.error == "sample, line 8: level 2: damaged row: 'x' is not a board character"
    assert (last.number, last.rows) == (3, HALL)


def test_each_level_keeps_its_own_author():
    entries = read("Author: Ada", "", YARD, "Author: Bo", "", YARD)
    assert [entry.author for entry in entries] == ["Bo", "Ada"]


def test_titles_lose_control_codes_and_have_a_default():
    entries = read("Part one: \x1b[31mred", "", YARD, "", YARD)
    assert [entry.title for entry in entries] == ["Part one:  [31mred", "Level 2"]


@pytest.mark.parametrize(
    "notes",
    [
        "Solution\nRRRRRRRRRRRR",
        "rrrrrrrrrrrr",
        "Solution/Moves 12/12\n12R",
        "Best solution\n\n1\n2R",
        "Solution\nR1\n1r",
        "Solution: 2(3(2R))",
        "Solution: 6R\n6R",
        "Solution (12 moves): 12R",
        "; solution: 12r",
        "> Solution\n> RRRRRR\n> RRRRRR",
        "Savegame\n6R*6R",
        "Solution\n12R\n2",
        "12R\n12r",
    ],
)
def test_embedded_solutions_are_found_and_replayed(notes):
    first, second = read(HALL, notes, CORRIDOR)
    assert (first.solutions, first.rejected) == (("R" * 12,), ())
    assert (second.rows, second.solutions) == (CORRIDOR, ())


def test_replaying_has_a_budget():
    (entry,) = read(CORRIDOR, "Solution\n999999l\n\n" * 1000)
    assert ["limit" in cause for cause in entry.rejected] == [False] * 3 + [True] * 997


def test_wrong_solutions_are_reported_and_saved_games_are_not():
    notes = ["Solution", "ddd", "", "Solution", "ul", "", "Savegame", "ul", "", "dull", ""]
    notes += ["Snapshot", "[]Ur", "", "Solution", "99999999u", "", "Solution", YARD_SOLUTION]
    (entry,) = read(YARD, notes)
    assert entry.solutions == (YARD_SOLUTION,)
    assert entry.rejected == (
        "sample, line 7: level 1: move 2 (d) is blocked",
        "sample, line 10: level 1: the moves end with 2 of 2 boxes off the goals",
        "sample, line 21: level 1: more than the limit of 1,000,000 moves",
    )
