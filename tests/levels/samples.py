"""Small boards of our own, and ways to read them."""

from pushwise.levels.formats.reader import read_text

CORRIDOR = ["######", "#@$ .#", "######"]
"""Solved by RR."""
CELLAR = ["  #####", "###   #", "#@$ # #", "# *  .#", "#######"]
YARD = ["#######", "#     #", "# $$@ #", "# ..  #", "#######"]
YARD_SOLUTION = "ulDulD"
HALL = ["#" * 16, "#@$" + " " * 11 + ".#", "#" * 16]
"""Solved by twelve pushes to the right."""


def text_of(*parts):
    return "\n".join(part if isinstance(part, str) else "\n".join(part) for part in parts) + "\n"


def read(*parts):
    return list(read_text(text_of(*parts), "sample"))


def boards(entries):
    return [entry.error or entry.rows for entry in entries]
