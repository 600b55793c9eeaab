"""The sets of levels that can be downloaded: who made them, where they are and what they hold."""

from typing import NamedTuple

from ...errors import PushwiseError


class Publisher(NamedTuple):
    credit: str
    url: str
    """At a fixed commit."""
    mirror_variable: str
    """The environment variable that names another address."""


class SetFile(NamedTuple):
    name: str
    """In the set's folder."""
    remote: str
    """Below the base URL, not yet quoted."""
    levels: int
    sha256: str = ""


class LevelSet(NamedTuple):
    name: str
    title: str
    publisher: Publisher
    levels: int
    files: tuple[SetFile, ...]


SKINNER = Publisher(
    "David W. Skinner",
    "https://raw.githubusercontent.com/OMerkel/Sokoban/"
    "1420795566b08b95fe24aa90e204618243a915fb/3rdParty/Levels",
    "PUSHWISE_SKINNER_URL",
)
DEEPMIND = Publisher(
    "DeepMind (Apache-2.0)",
    "https://raw.githubusercontent.com/google-deepmind/boxoban-levels/"
    "78011d8c86ad423bfb2e1005012393b4c3c24409",
    "PUSHWISE_BOXOBAN_URL",
)

FOR_BEGINNERS = "microban-1"

BOXOBAN_SETS = {
    "boxoban/unfiltered/test": 1_000,
    "boxoban/unfiltered/valid": 100_000,
    "boxoban/unfiltered/train": 900_000,
    "boxoban/medium/valid": 50_000,
    "boxoban/medium/train": 450_000,
    "boxoban/hard": 3_332,
}
"""Each set's number of levels."""
_BOXOBAN_LEVELS_PER_FILE = 1_000

_SKINNER_TABLE = """\
microban-1   155 6ad72969f9631e84d5f2a9bbcd874f498a11f1c102b91a919888c3e4b82f7488
microban-2   135 5a811176a0e65720ca0fb0c920c75f23e6e13427f7fbed50455501904d60d608
microban-3   101 e8d29776671079a1b97feb6a246e054d8f5ccfe3cd272acd98ec4c4ffa370fd7
microban-4   102 f44b01d20875cfb7f51570c9272b49e10c4b703061ffb8340ac46e64d5568196
sasquatch-1   50 527e443d7961354211f9488e0c77a193584fc4dc0d7eb1a5b56d09b1dd2410ab
sasquatch-2   50 24fcf5197cef3fc14813e32298f97389b5658206788805d499584144272eef84
sasquatch-3   50 d01ca0fe6cfaa8df919c9dac559fe073a7fbf5d6a6783b23d21482059580699e
sasquatch-4   50 688c3b2cdd40299d49cefc8de17d7edae9c87a42ba4c370534a73abd8227e1c6
sasquatch-5   50 f141c0c189fd79f02be61577e4bdc71f07254c18b5f5b6a7b7547da0eb32c127
sasquatch-6   50 8b3f86ed9a194e9cbdd27e1cc740a4e724faad83bc0b0abaa0eed589fe530c5a
sasquatch-7   50 fd755fe50dc4cca5d5176c655cfcb0406d573a1f30a181c0b805e3e40e1bf848
sasquatch-8   50 8135edc234ab53b15a8347348e15491da8fcc51c010d984e9caa6d7cc8789835
sasquatch-9   50 51e1f867a5e3bad75b3dc1bdc260365e69d85632479ecf9df876aeb2ea8da869
sasquatch-10  50 2f96db76e40eda1e46bc4e7941a3432ad6af1fcde37b4ef06cc58c968a3178ce
sasquatch-11  50 d0499c255ebc1988d185f18da742e9bd31a3516140b9ef33a414dfd8d3fd426b
"""
"""Name, levels and SHA-256."""
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI")


def _skinner_set(row: str) -> LevelSet:
    name, levels, sha256 = row.split()
    series, number = name.split("-")
    title = f"{series.capitalize()} {_NUMERALS[int(number) - 1]}"
    remote = f"{title.removesuffix(' I')}.txt"
    file = SetFile(remote, remote, int(levels), sha256)
    return LevelSet(name, title, SKINNER, file.levels, (file,))


def _boxoban_set(name: str, levels: int) -> LevelSet:
    folder, step = name.removeprefix("boxoban/"), _BOXOBAN_LEVELS_PER_FILE
    files = tuple(
        SetFile(f"{index:03}.txt", f"{folder}/{index:03}.txt", min(step, levels - first))
        for index, first in enumerate(range(0, levels, step))
    )
    return LevelSet(name, name.replace("/", " ").capitalize(), DEEPMIND, levels, files)


SETS = {
    each.name: each
    for each in (
        *map(_skinner_set, _SKINNER_TABLE.splitlines()),
        *map(_boxoban_set, BOXOBAN_SETS, BOXOBAN_SETS.values()),
    )
}
SET_NAMES = f"microban-1 to microban-4, sasquatch-1 to sasquatch-11, {', '.join(BOXOBAN_SETS)}"


def series(name: str) -> list[str]:
    """The sets of `microban` or of `sasquatch`; none for any other name."""
    return [each for each in SETS if each.startswith(f"{name}-")]


def find_set(name: str) -> LevelSet:
    """A Boxoban set may be given without `boxoban/`."""
    short = name.strip("/").lower()
    if found := SETS.get(short) or SETS.get(f"boxoban/{short}"):
        return found
    raise PushwiseError(f"no set is named {name!r}; the sets are {SET_NAMES}")
