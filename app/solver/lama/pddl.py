"""Sokoban in PDDL, modelled as in the 2008 International Planning Competition.

Boxes have names, the goal is that each one is `home`, and only pushes cost anything.
"""

import re

from ...levels.level import Direction, Level, Square

_DIRECTION_NAMES = ("up", "down", "left", "right")

_PUSH = """
  (:action push-{name}
    :parameters (?way - direction ?box - box ?from ?via ?to - square)
    :precondition (and (player-on ?from) (box-on ?box ?via) (vacant ?to) ({ground} ?to)
                       (leads ?from ?via ?way) (leads ?via ?to ?way))
    :effect (and (not (player-on ?from)) (vacant ?from) (player-on ?via)
                 (not (box-on ?box ?via)) (box-on ?box ?to) (not (vacant ?to))
                 {home} (increase (total-cost) 1)))"""

DOMAIN = f"""(define (domain sokoban)
  (:requirements :typing :action-costs)
  (:types square direction box)
  (:predicates (player-on ?here - square) (box-on ?box - box ?here - square)
               (vacant ?here - square) (home ?box - box)
               (target ?here - square) (plain ?here - square)
               (leads ?from ?to - square ?way - direction))
  (:functions (total-cost) - number)
  (:action walk
    :parameters (?way - direction ?from ?to - square)
    :precondition (and (player-on ?from) (vacant ?to) (leads ?from ?to ?way))
    :effect (and (not (player-on ?from)) (vacant ?from) (player-on ?to) (not (vacant ?to))))\
{_PUSH.format(name="along", ground="plain", home="(not (home ?box))")}\
{_PUSH.format(name="home", ground="target", home="(home ?box)")})
"""


def to_problem(level: Level) -> str:
    """The level as a problem in DOMAIN."""

    def name(square: Square) -> str:
        row, column = divmod(square, level.width)
        return f"r{row:03}c{column:03}"

    player, floor = level.start.player, sorted(level.floor)
    boxes = {f"box{number}": square for number, square in enumerate(sorted(level.start.boxes), 1)}
    facts = [f"(player-on {name(player)})"]
    for box, square in boxes.items():
        facts.append(f"(box-on {box} {name(square)})")
        if square in level.goals:
            facts.append(f"(home {box})")
    for square in floor:
        facts.append(f"({'target' if square in level.goals else 'plain'} {name(square)})")
        if square != player and square not in level.start.boxes:
            facts.append(f"(vacant {name(square)})")
        for way, offset in zip(_DIRECTION_NAMES, level.offsets, strict=True):
            if square + offset in level.floor:
                facts.append(f"(leads {name(square)} {name(square + offset)} {way})")
    lines = [
        "(define (problem level) (:domain sokoban)",
        f"(:objects {' '.join(_DIRECTION_NAMES)} - direction",
        f"{' '.join(boxes)} - box",
        f"{' '.join(map(name, floor))} - square)",
        "(:init (= (total-cost) 0)",
        *facts,
        ")",
        f"(:goal (and {' '.join(f'(home {box})' for box in boxes)}))",
        "(:metric minimize (total-cost)))",
    ]
    return "\n".join(lines) + "\n"


def read_plan(plan: str) -> list[Direction]:
    """The steps of a plan with an action a line, such as `(walk up r002c001 r001c001)`."""
    return [_DIRECTION_NAMES.index(way) for way in re.findall(r"^\(\S+ (\w+)", plan, re.MULTILINE)]
