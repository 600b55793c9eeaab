import re

import pytest

from pushwise.errors import LevelError
from pushwise.levels.formats.reader import read_text
from tests.levels.samples import CELLAR, CORRIDOR, YARD, boards, read, text_of


def run_lengths(row):
    return re.sub(r"(.)\1+", lambda run: f"{len(run[0])}{run[1]}", row)


def dashes(row):
    return row.replace(" ", "-")


DIALECTS = {
    "dashes": lambda rows: map(dashes, rows),
    "underscores": lambda rows: [row.replace(" ", "_") + "__" for row in rows],
    "letters": lambda rows: [row.translate(str.maketrans("@+$*", "pPbB")) for row in rows],
    "indented": lambda rows: ["    " + row + "  " for row in rows],
    "tab indented": lambda rows: ["\t" + row for row in rows],
    "tabs of 8": lambda rows: [(" " * 6 + row).replace(" " * 8, "\t") for row in rows],
    "tabs of 4": lambda rows: [
        (" " * 2 + row).replace(" " * 4, "\t", row[0] == " ") for row in rows
    ],
    "quoted": lambda rows: ["> > " + row for row in rows],
    "tightly quoted": lambda rows: [">" + row for row in rows],
    "fenced": lambda rows: ["```text", *rows, "```"],
    "chat fence": lambda rows: ["```" + "\n".join(rows) + "```"],
    "web spaces": lambda rows: [row.replace(" ", "\xa0") for row in rows],
    "double spaced": lambda rows: ["\n\n".join(rows)],
    "trailing comments": lambda rows: [row + "  // a row" for row in rows],
    "comment inside": lambda rows: [*rows[:2], "// the middle", *rows[2:]],
    "runs": lambda rows: [run_lengths(dashes(row)) for row in rows],
    "runs of spaces": lambda rows: map(run_lengths, rows),
    "one line": lambda rows: ["|".join(run_lengths(dashes(row)) for row in rows)],
    "one line, spaces": lambda rows: ["|".join(rows) + "|"],
    "one indented line": lambda rows: ["  " + "|".join(map(dashes, rows))],
    "bars at line ends": lambda rows: [run_lengths(dashes(row)) + "|" for row in rows],
    "wrapped line": lambda rows: re.findall(".{1,13}", "|".join(map(dashes, rows))),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_gives_the_same_boards(dialect):
    write = DIALECTS[dialect]
    entries = read(write(CELLAR), "", write(YARD), "", write(CORRIDOR))
    assert boards(entries) == [CELLAR, YARD, CORRIDOR]


@pytest.mark.parametrize("dialect", ["dashes", "letters", "indented", "quoted", "runs", "one line"])
@pytest.mark.parametrize("walls", [slice(None), slice(1, -1), slice(0, 2)])
@pytest.mark.parametrize("rows", [CELLAR, YARD])
def test_boxes_on_goals_may_be_the_wall(dialect, walls, rows):
    boxed = list(rows)
    boxed[walls] = [
        re.sub("^ *#+|#$", lambda m: m[0].replace("#", "*"), row) for row in rows[walls]
    ]
    _, entry, _ = read(CORRIDOR, "", DIALECTS[dialect](boxed), "", CORRIDOR)
    assert boards([entry]) == [boxed]
    assert entry.level.floor == read(rows)[0].level.floor


@pytest.mark.parametrize("opening", ["Comment: easy", "Comment:\neasy"])
@pytest.mark.parametrize("note", ["Title: Two", "; 2", "Level 2"])
def test_a_stray_comment_end_hides_no_level(opening, note):
    entries = read(CORRIDOR, opening, "", YARD, note, "", CELLAR, "Comment-End:")
    assert boards(entries) == [CORRIDOR, YARD, CELLAR]


def test_nested_groups():
    assert boards(read("2(2(2#))|#p2(b.)-#|8#")) == [["########", "#@$.$. #", "########"]]


@pytest.mark.parametrize(
    "rows",
    [
        ["  #", "", "######", "#@$ .#", "######"],
        ["*#####", "*#@$.#", " #####"],
        ["* * *", *CORRIDOR, " ***"],
        [" $  .", *CORRIDOR],
        ["  #####", "**@$ .#", "**#####"],
    ],
)
def test_decorations_and_empty_rows_are_kept(rows):
    assert boards(read("Title", "", [row or "-" for row in rows], "-----", "", YARD)) == [
        rows,
        YARD,
    ]


@pytest.mark.parametrize(
    "prose",
    [
        "# Level 1",
        "## 1.",
        "### 12 ###",
        "#### Part two ####",
        "#1",
        "12",
        "1-3",
        "12.",
        "(2)",
        "B",
        "Walls are # and my favourite is #3, see page#top",
        "#\n# A shell-style comment\n#",
        "-----",
        "+----+",
        "XXX",
        "\n##########\n# PART 2 #\n##########\n",
        "\n=========\n= a@b.org =\n=========\n",
        "\n@ $ . *\n",
        "\n*****\n*   *\n*****\n",
        "\n***+***\n",
        "// ######\n// #@$ .#\n// ######",
        ";######\n;#@$ .#\n;######",
        ":: ###### ::\n:: #@$ .# ::\n:: 5#|#@$.#|5# ::",
        "Comment:\n######\n#@$ .#\n######\n\nComment-End:",
        "Comment: never closed",
        "\n##########\n",
        "\n##############\n# My levels. #\n##############\n",
        "\n# wall\n@ player\n$ box\n. goal\n* box on a goal\n",
        "\n#\n@\n$\n.\n",
        "\n#  # ###\n####  #\n#  # ###\n",
    ],
)
def test_prose_is_no_part_of_a_board(prose):
    assert boards(read(prose, CELLAR, prose, YARD, prose)) == [CELLAR, YARD]


def test_one_level_to_a_line():
    assert boards(read("6#|#@$-.#|6#", "|".join(YARD))) == [CORRIDOR, YARD]


@pytest.mark.parametrize(
    ("rows", "line", "cause"),
    [
        (["#####", "# $.#", "#####"], 1, "no player"),
        (["#####", "#   #", "#####"], 1, "no player"),
        (["######", "#@$.@#", "######"], 1, "2 players"),
        (["######", "#@$..#", "######"], 1, "unequal"),
        (["#####", "#@  #", "#####"], 1, "no boxes"),
        (["#####", "#@$.", "#####"], 1, "open"),
        (["#####", "#@$."], 1, "open"),
        (["*****", "*@$..*", "******"], 1, "unequal"),
        (["******", "* $ .*", "******"], 1, "no player"),
        (["*****", "*@$. ", "*****"], 1, "open"),
        ([" @$.", "####"], 1, "open"),
        (["#######", "#P B G#", "#######"], 2, "'G'"),
        (["█████", "█@$.█", "█████"], 1, "'█'"),
        (['"#####",', '"#@$.#",', '"#####"'], 1, "damaged"),
        (["XXXXXX", "X@$ .X", "XXXXXX"], 1, "'X'"),
        (["########", "#@$$.#.#", "########"], 1, "goal at row 2, column 7 is out of reach"),
        (["########", "#@$..#$#", "########"], 1, "box at row 2, column 7 is out of reach"),
        ([*YARD, "Game: Hexoban"], 1, "Hexoban"),
        (["  # # # #", " # @ $ . #", "  # # # #"], 1, "Hexoban"),
        ([*YARD[:2], "", *YARD[2:]], 3, "blank line"),
        ([*YARD[:3], "lost in the post", *YARD[3:]], 4, "damaged row"),
        ([*YARD[:3], "# .. 7#", YARD[4]], 4, "digit"),
        (["6#|#@$-x.#|6#"], 1, "'x'"),
        (["6#", "#@$2(-.#", "6#"], 2, "never closed"),
        (["999999999#"], 1, "limit"),
        (["9999999999999999999999#|#@$.#|5#"], 1, "limit"),
        (["99(99(99(99(99(#)))))|#@$.#|5#"], 1, "limit"),
        (["5#|#@$.#|9999(#3-#|)5#"], 1, "limit"),
        (["(" * 500 + "#" + ")" * 500, "#@$.#", "#####"], 1, "limit"),
        (["#" * 400, "#@$.#", "#####"], 1, "limit"),
        (["#####", "#@$.#", *["#   #"] * 1000, "#####"], 1, "limit"),
        (["#" * 1500, "#@$.#", *["#" + " " * 1498 + "#"] * 1500, "#" * 1500], 1, "limit"),
    ],
)
def test_an_unplayable_level_keeps_its_number_and_spares_its_neighbours(rows, line, cause):
    first, broken, last = read(CORRIDOR, "", rows, "", CELLAR)
    assert boards([first, last]) == [CORRIDOR, CELLAR]
    assert broken.level is None
    assert broken.error.startswith(f"sample, line {line + 4}: level 2: ")
    assert cause in broken.error


THICK = ["#######", "#######", "##@$.##", "## * ##", "#######", "#######"]


@pytest.mark.parametrize("rows", [CELLAR, YARD, THICK, CORRIDOR])
@pytest.mark.parametrize("stray", "x?é\ufffd;:/")
def test_a_stray_character_anywhere_costs_exactly_that_level(rows, stray):
    for y, row in enumerate(rows):
        # At the start of a line, a semicolon makes a comment.
        for x in range(len(row) - len(row.lstrip()) + 1 if stray == ";" else 0, len(row)):
            damaged = [*rows[:y], row[:x] + stray + row[x + 1 :], *rows[y + 1 :]]
            first, broken, last = read(CORRIDOR, "", damaged, "", CELLAR)
            assert boards([first, last]) == [CORRIDOR, CELLAR]
            assert f"line {y + 5}:" in (broken.error or ""), damaged


def test_neighbouring_broken_levels_are_not_joined():
    no_player, open_wall = ["#####", "# $.#", "#####"], ["## ##", "#@$.#", "#####"]
    assert [entry.rows for entry in read(no_player, "", open_wall)] == [no_player, open_wall]


def test_the_largest_board():
    rows = ["#" * 150, "#@$." + " " * 145 + "#", *["#" + " " * 148 + "#"] * 147, "#" * 150]
    assert boards(read(rows, "", "|".join(run_lengths(dashes(row)) for row in rows))) == [rows] * 2


def test_boards_across_the_scanner_windows():
    collection = read_text(text_of("; é", YARD, "").replace("\n", "\r\n") * 8_000, "long")
    assert len(collection) == 8_000
    assert all((entry.title, entry.rows) == ("é", YARD) for entry in collection)


def test_endless_scraps_of_wall_are_refused():
    with pytest.raises(LevelError, match="line 2505: over the limit"):
        read(CORRIDOR, "", "#\n\n\n\n\n" * 100_000)


@pytest.mark.parametrize("text", ["", " \n\n", "Only words, and a # sign."])
def test_text_without_levels_is_refused(text):
    with pytest.raises(LevelError, match="pasted: no levels"):
        read_text(text, "pasted")
