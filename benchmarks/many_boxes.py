"""Does the time of an easy level grow in step with its boxes? python benchmarks/many_boxes.py"""

import argparse
from collections.abc import Callable

from measure import measure

from pushwise import Level, SolveOptions

_ROOM = ["## #####", "##     #", "###  $ #", "###.   #", "### $. #", "########"]
_HALL_ACROSS, _ROOMS_ACROSS = 24, 12


def hall(boxes: int) -> Level:
    """Each box needs one push."""
    rows = ["#" * 100, "#@".ljust(99) + "#"]
    for first in range(0, boxes, _HALL_ACROSS):
        line = "# " + "$.  " * min(boxes - first, _HALL_ACROSS)
        rows += [line.ljust(99) + "#", "#".ljust(99) + "#"]
    return Level.from_rows([*rows, "#" * 100])


def rooms(boxes: int) -> Level:
    """Two boxes in each small room, which no box can leave."""
    rows = ["#" * 100, "#@".ljust(99) + "#"]
    for first in range(0, boxes // 2, _ROOMS_ACROSS):
        count = min(boxes // 2 - first, _ROOMS_ACROSS)
        rows += [("# " + row * count).ljust(100, "#") for row in _ROOM]
        rows.append("#".ljust(99) + "#")
    return Level.from_rows([*rows, "#" * 100])


def seconds(make: Callable[[int], Level], boxes: int) -> float:
    records = [measure(make(boxes), SolveOptions(), 600) for _ in range(3)]
    assert all(record["status"] == "solved" for record in records)
    return min(record["seconds"] for record in records)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    for kind, usual in ((hall, 100), (rooms, 30)):
        few, many = seconds(kind, usual), seconds(kind, 10 * usual)
        print(f"{kind.__name__}: {usual} boxes {few:.3f} s; ten times as many, × {many / few:.1f}")
