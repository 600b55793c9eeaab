"""Confetti from the goals, and a jump for joy."""

import math
import random

import pygame

from ...model.play.motion import point
from ...model.play.play import CELEBRATION_SECONDS
from .painter import Painter

_PIECES = 90


def jump(seconds: float) -> float:
    """The winner's height above the floor, in squares."""
    return 0.28 * abs(math.sin(seconds * 2 * math.pi)) * max(1 - seconds / 1.5, 0)


def confetti(painter: Painter, seconds: float) -> None:
    """A function of time alone, so there is nothing to keep between frames."""
    palette, goals = painter.palette, sorted(painter.ground.goals)
    colours = (palette.crate, palette.goal, palette.hero, palette.heat)
    reach = max(painter.ground.height / 10, 1)
    dice = random.Random(0)
    for piece in range(_PIECES if goals else 0):
        origin = point(dice.choice(goals), painter.ground.width)
        age = max(seconds - dice.uniform(0, 0.3), 0)
        angle, speed, spin = dice.gauss(0, 0.6), dice.uniform(3, 10), dice.uniform(-14, 14)
        flown = reach * speed * (1 - math.exp(-2.6 * age)) / 2.6
        shift = (flown * math.sin(angle), reach * age * age - flown * math.cos(angle))
        size = 0.1 * reach * painter.tile * min(age * 12, (CELEBRATION_SECONDS - seconds) * 2, 1)
        if size >= 1:
            middle = pygame.Vector2(painter.centre(origin, shift))
            turns = (spin * age + corner for corner in (-0.5, 0.5, math.pi - 0.5, math.pi + 0.5))
            corners = [middle + pygame.Vector2(size, 0).rotate_rad(turn) for turn in turns]
            pygame.draw.polygon(painter.surface, colours[piece % 4], corners)
            pygame.draw.aalines(painter.surface, colours[piece % 4], True, corners)
