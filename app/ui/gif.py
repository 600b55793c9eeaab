"""A solution as an animated GIF. It needs no display."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pygame
from PIL import Image

from ..levels.level import Level
from ..levels.lurd import play, to_directions
from ..paths import replacing
from .art.palette import DARK
from .model.play.motion import Pose, between, ease, still
from .views.board.painter import whole_board

_SIDE, _LARGEST_TILE, _MARGIN = 480, 48, 16
_STEP_MILLISECONDS, _FIRST_MILLISECONDS, _LAST_MILLISECONDS = 160, 700, 1800
_MOST_FRAMES = 1000
"""Pillow holds every frame in memory, so a long solution gets fewer frames a step."""


def export_gif(level: Level, lurd: str, path: Path) -> None:
    """Raises MoveError if the moves are illegal, PushwiseError if the file can't be written."""
    poses = list(_poses(level, lurd))
    tile = min(max(_SIDE // max(level.width, level.height), 4), _LARGEST_TILE)
    painter = whole_board(level, DARK, tile, _MARGIN)
    surface = painter.surface

    def picture(pose: Pose) -> Image.Image:
        painter.paint_ground(DARK.background)
        won = pose is poses[-1] and pose.resting == level.goals
        painter.paint_pose(pose, cheer=0.0 if won else None)
        return Image.frombytes("RGB", surface.size, pygame.image.tobytes(surface, "RGB"))

    # One palette for all frames keeps colours from flickering and the file small.
    sample = Image.new("RGB", (surface.width * 2, surface.height))
    sample.paste(picture(poses[0]))
    sample.paste(picture(poses[-1]), (surface.width, 0))
    colours = sample.quantize(255)
    frames = (picture(pose).quantize(palette=colours, dither=Image.Dither.NONE) for pose in poses)
    durations = [_STEP_MILLISECONDS // 4] * len(poses)
    durations[0], durations[-1] = _FIRST_MILLISECONDS, _LAST_MILLISECONDS
    with replacing(path) as scratch:
        next(frames).save(
            scratch, "GIF", save_all=True, append_images=frames, duration=durations, loop=0
        )


def _poses(level: Level, lurd: str) -> Iterator[Pose]:
    states = [level.start, *(state for _, state in play(level, to_directions(lurd)))]
    parts = min(max(_MOST_FRAMES // len(states), 1), 4)
    stride = -(-len(states) // _MOST_FRAMES)
    yield still(level, level.start)
    for before, after in list(pairwise(states))[::stride]:
        for part in range(1, parts + 1):
            yield between(level, before, after, ease(part / parts), backwards=False)
    yield still(level, states[-1])
