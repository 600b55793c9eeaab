"""Why a position is lost, in a sentence. It says only what is proved."""

from typing import NamedTuple

from ..levels.level import Level, Square, State

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_MOST_NAMED = 6


class Loss(NamedTuple):
    rule: str
    sentence: str
    """It speaks of `boxes` and `squares` as marked on the board."""
    boxes: frozenset[Square]
    squares: frozenset[Square]
    """The goals or the floor that the boxes cut off."""
    located: str
    """The sentence with their rows and columns, for a reader who has no board to look at."""


def explain_loss(level: Level, state: State) -> Loss | None:
    """None proves nothing."""
    from .engine.dead_position import find_deadlock

    if (found := find_deadlock(level, state)) is None:
        return None
    return describe_loss(level, found.rule, found.boxes, found.squares)


def describe_loss(
    level: Level, rule: str, boxes: frozenset[Square], squares: frozenset[Square] = frozenset()
) -> Loss:
    sentence = _sentence(level, rule, boxes)
    unmarked = sentence.replace("the marked goal", "a goal").replace("marked floor", "far side")
    places = [f"{box // level.width + 1},{box % level.width + 1}" for box in sorted(boxes)]
    named = " ".join(places[:_MOST_NAMED]) + " …" * (len(places) > _MOST_NAMED)
    located = unmarked[0].lower() + unmarked[1:-1] + (f" (row,column {named})" if boxes else "")
    return Loss(rule, sentence, boxes, squares, located)


def _sentence(level: Level, rule: str, boxes: frozenset[Square]) -> str:
    count = len(boxes)
    these = "This box" if count == 1 else f"These {_NUMBERS[count] if count < 10 else count} boxes"
    if rule == "dead square" or (rule == "frozen" and count == 1):
        walls = [[box + step not in level.floor for step in level.offsets] for box in boxes]
        if all(any(sides[:2]) and any(sides[2:]) for sides in walls):
            return f"{these} {'is stuck in a corner' if count == 1 else 'are stuck in corners'}."
        if all(_keeps_to_wall(level, box) for box in boxes):
            return f"{these} can never leave the wall, and no goal can be reached along it."
        return f"{these} can never be pushed to a goal."
    if count == 1 and rule in ("matching", "pattern"):
        return "This box can no longer be pushed to a goal."
    return {
        "frozen": f"{these} hold each other for ever, and not all are on goals.",
        "goal cut off": f"{these} can never move, so the marked goal is out of reach.",
        "box cut off": f"Of {these.lower()}, one can reach no goal, as the others can never move.",
        "matching": f"{these} have too few goals within reach to get one each.",
        "corral": f"{these} can never be cleared: you can't get round to the marked floor.",
        "pattern": f"{these} can't all reach goals, even with the others out of the way.",
    }.get(rule, "Every way of going on was tried, and none wins.")


def _keeps_to_wall(level: Level, box: Square) -> bool:
    """Is there a wall on one side or the other, all along its line?"""
    for along, across in ((1, level.width), (level.width, 1)):
        line = [box]
        for step in (along, -along):
            square = box + step
            while square in level.floor:
                line.append(square)
                square += step
        if all(not {at - across, at + across} <= level.floor for at in line):
            return True
    return False
