"""Anti-aliased shapes: drawn large in a unit square, then reduced to the size wanted."""

from collections.abc import Sequence

import pygame
from PIL import Image, ImageDraw, ImageFilter

from ..model.play.motion import Point
from .palette import Colour

Paint = tuple[int, ...]
"""RGB or RGBA. A shape replaces what is under it; it is not blended."""
Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""
CLEAR = (0, 0, 0, 0)


class Sketch:
    def __init__(self, size: int) -> None:
        self._factor = 8 if size <= 16 else 4 if size <= 64 else 3 if size <= 128 else 2
        self._side = size * self._factor
        self._image = Image.new("RGBA", (self._side, self._side))
        self._draw = ImageDraw.Draw(self._image)

    def box(self, box: Box, paint: Paint, radius: float = 0) -> None:
        pixels = self._pixels(box)
        shortest = min(pixels[2] - pixels[0], pixels[3] - pixels[1])
        corner = max(min(round(radius * self._side), shortest // 2 - 1), 0)
        self._draw.rounded_rectangle(pixels, corner, paint)

    def oval(self, box: Box, paint: Paint) -> None:
        self._draw.ellipse(self._pixels(box), paint)

    def disc(self, x: float, y: float, radius: float, paint: Paint) -> None:
        self.oval((x - radius, y - radius, x + radius, y + radius), paint)

    def polygon(self, points: Sequence[Point], paint: Paint, rounding: float = 0) -> None:
        self._draw.polygon([(x * self._side, y * self._side) for x, y in points], paint)
        if rounding:
            self.stroke([*points, points[0]], paint, 2 * rounding)

    def stroke(self, points: Sequence[Point], paint: Paint, width: float) -> None:
        """A line with round ends and joints."""
        pixels = [(x * self._side - 0.5, y * self._side - 0.5) for x, y in points]
        self._draw.line(pixels, paint, max(round(width * self._side), 1))
        for x, y in points:
            self.disc(x, y, width / 2, paint)

    def outline(self, colour: Colour, width: float) -> None:
        """Draw round everything so far."""
        spread = self._image.getchannel("A").filter(ImageFilter.BoxBlur(width * self._side))
        edge = Image.new("RGBA", self._image.size, colour)
        edge.putalpha(spread.point(lambda alpha: 255 if alpha > 24 else 0))
        self._image.paste(Image.alpha_composite(edge, self._image))

    def finish(self, turn: int = 0) -> pygame.Surface:
        """The picture, turned anticlockwise by a multiple of 90 degrees."""
        image = self._image.reduce(self._factor).rotate(turn)
        return pygame.image.frombytes(image.tobytes("raw", "BGRA"), image.size, "BGRA")

    def _pixels(self, box: Box) -> tuple[int, int, int, int]:
        left, top, right, bottom = (round(edge * self._side) for edge in box)
        return left, top, max(right - 1, left), max(bottom - 1, top)
