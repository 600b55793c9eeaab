"""Random collections, written in each layout and read back."""

from functools import cache
from random import Random

import pytest

from pushwise.levels.formats.reader import read_text

# {b} the board, {t} the title, {n} the number, {a} the author, {s} a solution, {r} a remark.
# A part in [ ] is written for all the levels of a file, or for some, or for none.
LAYOUTS = [
    "{t}\n{b}\n[Author: {a}\n][\nSolution\n{s}\n]\n",
    "{t}\n\n{b}\n\n[Author: {a}\n\n][Solution 12/3\n{s}\n\n]",
    "{t}\n\n{b}\n\n[{r}\nand so it stayed\n\n]",
    "{t}\n{b}\n[{r}\n]\n",
    "{t}\n[by {a}\n]{b}\n\n",
    "{t}\n[Author: {a}\n]\n{b}\n\n",
    "{t}\n[Solution: {s}\n]{b}\n\n",
    "{t}\n\n[Solution\n{s}\n\n]{b}\n\n",
    "{t}\n{b}\n[Comment:\n{r}\n\nTitle: not this\nComment-End:\n]\n",
    "{t}\n{b}\n[by {a}\n][{s}\n]\n",
    "; {t}\n[; By {a}\n]{b}\n\n",
    "; {t}\n[; Copyright: {a}\n]\n{b}\n\n",
    "; {t}\n[; (c) 2004 {a}\n][; {r}\n]{b}\n\n",
    "; {t}\n{b}\n[; Solution: {s}\n]",
    "; {t}\n\n{b}\n[; {r}\n]\n",
    "## {t}\n\n```\n{b}\n```\n\n[Solution: {s}\n\n]",
    "; {n}\n['{t}'\n]\n{b}\n\n",
    "Level {n}\n['{t}'\n][Author: {a}\n]{b}\n\n",
    'Level {n}\n["{t}"\n]\n{b}\n[\nSolution: {s}\n]\n',
    "Level {n}\n\n['{t}'\n\n]{b}\n\n",
    "; {t}\n\n[{r}\n\n]{b}\n\n",
    "{n}\n\n{b}\n\n[Solution\n{s}\n\n]",
    "Level {n}\n\n[{r}\n\n]{b}\n\n",
    "{b}\n; {t}\n[; Author: {a}\n][; Solution: {s}\n]\n",
    "{b}\n{t}\n[by {a}\n]\n",
    "{b}\n\n; {n}\n\n",
    "{b}\n; {n}\n[; '{t}'\n]\n",
    "[Solution: {s}\n]{b}\n; {t}\n\n",
    "{b}\nTitle: {t}\n[Author: {a}\n][Comment: {r}\n][\nSolution\n{s}\n]\n",
    "{b}\n\n[Author: {a}\n]Title: {t}\n\n",
    "Title: {t}\n[Author: {a}\n][Solution: {s}\n]{b}\n\n",
    "[Author: {a}\n]Title: {t}\n{b}\n[Solution: {s}\n]\n",
    "Title: {t}\n[Copyright: {a}\n]\n[{r}\n\n]{b}\n\n",
    "Title: {t}\n\n[Solution\n{s}\n\n]{b}\n\n",
    "Title: {t}\n{b}\n[Author: {a}\n]\n",
]
HEADERS = {
    "": "",
    "; My set\n; made on a rainy day\n\n": "",
    "Title: My set\nAuthor: Bo\n\n": "Bo",
    "Collection: Mine\nCopyright: Bo\n\nEnjoy these.\nThey took a year.\n\n": "Bo",
}
CLOSINGS = ["", "\n3 levels in all\n", "\n; The end\n", "\nThanks for playing.\nMore soon.\n"]
TITLES = ["Attic", "Big hall", "The Long Way Home", "nook", "Склад", "Room 101", "R&D", "Rudder"]
ODD_TITLES = ["Time: Up", "Sometimes: three", "???", "!", ":-)", "By the Sea", "☺"]
AUTHORS = ["Ada", "Jo van Dam", "K. Lee and M. Roy", "anon42"]
REMARKS = ["made on a train", "It took me a whole evening.", "harder than it looks"]


@cache
def corridor(length):
    return ["#" * (length + 4), "#@$" + " " * (length - 1) + ".#", "#" * (length + 4)]


def written(layout, random):
    """A file, and the title words, author, rows and solutions of each level."""
    header, default_author = random.choice(list(HEADERS.items()))
    parts = layout.replace("]", "[").split("[")
    odds = [random.choice([0, 0.5, 1]) if at % 2 else 1 for at in range(len(parts))]
    count, first = random.randint(2, 6), random.choice([1, 1, 41])
    titles = random.sample(TITLES, count)
    if count > 2:
        titles[random.randrange(count)] = random.choice(ODD_TITLES)
    text, expected = header, []
    for at, length in enumerate(random.sample(range(8, 20), count)):
        own = "".join(part for part, odd in zip(parts, odds, strict=True) if random.random() < odd)
        fields = {"t": titles[at], "n": first + at, "a": random.choice(AUTHORS), "s": "R" * length}
        text += own.format(b="\n".join(corridor(length)), r=random.choice(REMARKS), **fields)
        title = next(line for line in own.split("\n") if "{t}" in line or "{n}" in line)
        if "{n}" in title and "{t}" in own:
            title += " " + next(line for line in own.split("\n") if "{t}" in line).lstrip("; ")
        title = title.lstrip(";# ").removeprefix("Title: ").format(**fields)
        author = fields["a"] if "{a}" in own else default_author
        expected.append((title, author, corridor(length), (fields["s"],) * ("{s}" in own)))
    return text + random.choice(CLOSINGS), expected


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_collections_read_back(layout):
    for seed in range(25):
        text, expected = written(layout, Random(seed))
        entries = list(read_text(text, "random"))
        assert [(e.title, e.author, e.rows, e.solutions) for e in entries] == expected, text
        assert not any(entry.rejected for entry in entries)
