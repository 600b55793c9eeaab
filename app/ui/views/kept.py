"""A part of the window that is costly to draw, and changes less often than what is round it."""

from collections.abc import Callable
from typing import TypeVarTuple

import pygame
from pygame import FRect

from .canvas import Canvas

Inputs = TypeVarTuple("Inputs")


class Kept:
    def __init__(self) -> None:
        self._drawn_from: object = None
        self._picture = pygame.Surface((0, 0))

    def draw(
        self,
        canvas: Canvas,
        rect: FRect,
        paint: Callable[[Canvas, *Inputs], None],
        *inputs: *Inputs,
    ) -> None:
        """Call `paint`, or put back the pixels that it left in `rect` the last time.

        It must stay inside `rect`, over a plain backdrop, make no hotspots, and depend on nothing
        but its inputs, the scale and the palette. Inputs are compared with `==`.
        """
        area = canvas.pixels(rect).clip(canvas.surface.get_clip())
        source = (area, canvas.scale, canvas.palette, paint, inputs)
        if source == self._drawn_from:
            canvas.surface.blit(self._picture, area)
            return
        paint(canvas, *inputs)
        if self._picture.size != area.size:
            self._picture = pygame.Surface(area.size, 0, canvas.surface)
        self._picture.blit(canvas.surface, (0, 0), area)
        self._drawn_from = source
