import json

import pytest

from pushwise.errors import LevelError
from pushwise.levels.formats.symbols import DIALECTS
from tests.levels.samples import CELLAR, CORRIDOR, YARD, boards, read

LEVELS = [CELLAR, YARD, CORRIDOR]


def symbols(theirs):
    return lambda rows: [row.translate(str.maketrans("#@+$*. ", theirs)) for row in rows]


def spaced(rows, between=" "):
    return [between.join(row) for row in rows]


ROWS = {
    "ampersand": symbols("#&%BX. "),
    "X walls": symbols("X@+*&. "),
    "X for #": symbols("X@+$*. "),
    "blocks": symbols("█@+$*. "),
    "plus walls": lambda rows: [row + " " for row in spaced(symbols("+*%@$X-")(rows))],
    "language models": symbols("#PSX√O_"),
    "PuzzleScript": symbols("#P?*@O."),
    "initials": symbols("WP+B*G."),
    "lower-case initials": symbols("wp+b*g "),
    "P and B": symbols("#P+B*. "),
    "round boxes": symbols("#@+O*. "),
    "x goals": symbols("#@+$*x "),
    "full width": symbols("".join(chr(ord(c) + 0xFEE0) for c in "#@+$*.") + "\u3000"),
    "quoted in a mail": lambda rows: ["> " + row for row in symbols("#&%BX. ")(rows)],
    "spaced": spaced,
    "spaced twice": lambda rows: spaced(rows, "  "),
    "spaced under a rule": lambda rows: [*spaced(rows), "-" * 9],
    "spaced and indented": lambda rows: ["   " + row for row in spaced(rows)],
    "spaced dashes": lambda rows: spaced(symbols("#@+$*.-")(rows)),
    "commas": lambda rows: spaced(rows, ", "),
    "cells": lambda rows: [",".join(cell.strip() for cell in row) for row in rows],
}


@pytest.mark.parametrize("dialect", ROWS)
def test_other_symbols_keep_titles_and_solutions(dialect):
    first, second, third = map(ROWS[dialect], LEVELS)
    entries = read("; Box X", first, "", "WOW", "", second, "", "3", third, "Solution: RR")
    assert boards(entries) == LEVELS
    assert [(e.title, e.solutions) for e in entries] == [("Box X", ()), ("WOW", ()), ("3", ("RR",))]


def each(template, row="{}", between="\n"):
    return "\n".join(template.replace("B", between.join(map(row.format, b))) for b in LEVELS)


CODE = {
    "python": each("level = [\nB\n]", '    "{}",'),
    "single quotes": each("# It's a level\nlevel = (\nB\n)", "    '{}',  # a row"),
    "no brackets": each("B\n", '"{}"'),
    "one line each": each("[B],", '"{}"', ", "),
    "c": each("const char *level =\nB;", '    "{}\\n"'),
    "java": each("String level = B;", '"{}\\r\\n"', " +\n    "),
    "calls": each("rows = new List();\nB", 'rows.add("{}");'),
    "indexed": each("B\n", 'map[0] = "{}";'),
    "triple quotes": each('level = """B"""'),
    "backticks": each("const level = `B`;"),
    "escaped": each('("B")', between="\\n"),
    "escaped, unquoted": each("B", between="\\n"),
    "escaped twice": each('"B"', between="\\\\n"),
    "lisp": each("(define level '(B))", '"{}"', "\n  "),
    "csv": "id,board\n" + each('1,"B"'),
    "bars": each('level("B")', between="|"),
    "json": json.dumps({"levels": LEVELS}),
    "indented json": json.dumps(LEVELS, indent=2),
    "fenced json": f"```json\n{json.dumps(LEVELS)}\n```",
    "json strings": json.dumps(["\n".join(rows) + "\n" for rows in LEVELS]),
    "a whole file": json.dumps("\n\n".join(map("\n".join, LEVELS))),
    "characters": str([[list(row) for row in rows] for rows in LEVELS]),
    "indented characters": json.dumps([[list(row) for row in rows] for rows in LEVELS], indent=1),
    "other symbols": json.dumps(list(map(ROWS["ampersand"], LEVELS))),
    "spaced": json.dumps(["\n".join(ROWS["plus walls"](rows)) for rows in LEVELS]),
    "yaml": each("- rows:\nB", '  - "{}"'),
}


@pytest.mark.parametrize("language", CODE)
def test_rows_in_source_code(language):
    assert boards(read(CODE[language])) == LEVELS


@pytest.mark.parametrize("order", [("name", "author", "map"), ("map", "author", "name")])
@pytest.mark.parametrize("indent", [None, 2])
def test_json_names_its_levels(order, indent):
    levels = [{"name": f"Café 🎨 {n}", "author": f"A{n}", "map": b} for n, b in enumerate(LEVELS)]
    entries = read(json.dumps([{key: one[key] for key in order} for one in levels], indent=indent))
    assert [(e.title, e.author, e.rows) for e in entries] == [tuple(x.values()) for x in levels]
    del levels[0]["name"], levels[2]["author"]
    entries = read(json.dumps([{k: one[k] for k in order if k in one} for one in levels]))
    assert [(e.title[:4], e.author) for e in entries] == [
        ("Leve", "A0"),
        ("Café", "A1"),
        ("Café", ""),
    ]


def test_a_broken_level_in_a_dialect_keeps_its_number_line_and_cause():
    rows = [YARD, ["#####", "# $.#", "#####"], ["######", "#@$?.#", "######"], CORRIDOR]
    first, no_player, damaged, last = read(
        *[part for b in rows for part in (ROWS["X walls"](b), "")]
    )
    assert boards([first, last]) == [YARD, CORRIDOR]
    assert no_player.error == "sample, line 7: level 2: no player"
    assert damaged.error == "sample, line 12: level 3: damaged row: '?' is not a board character"
    (entry,) = read("x = 1", "", json.dumps("######\n#@$..#\n######"))
    assert entry.error == "sample, line 3: level 1: unequal boxes and goals (1 and 2)"


@pytest.mark.parametrize("dialect", ["ampersand", "X walls", "X for #", "plus walls", "spaced"])
def test_no_dialect_is_used_where_the_standard_reading_works(dialect):
    first, other, last = read(CELLAR, "", ROWS[dialect](YARD), "", CORRIDOR)
    assert (boards([first, last]), other.level) == ([CELLAR, CORRIDOR], None)


def test_two_playable_readings_are_refused():
    with pytest.raises(LevelError, match=r"two dialects.*box \*.*box \$"):
        read("XXXXXXX", "X@$ . X", "X  *  X", "XXXXXXX")


def test_no_symbol_means_two_things():
    assert all(len(set("".join(each))) == len("".join(each)) for each in DIALECTS)
