"""A board in the window, with zoom and pan."""

from collections.abc import Callable
from functools import partial

import pygame

from ...art.palette import Palette
from ...commands import Command
from ...model.camera import Camera
from ...model.play.motion import Point
from ..canvas import Canvas, Hotspot, Pixel
from .ground import Ground
from .painter import Painter

_LARGEST_TILE = 76
_ZOOM_STEP = 1.25
_DRAG_THRESHOLD = 6


def zoom_commands(camera: Camera, keep_in_view: Point | None = None) -> dict[str, Command]:
    def zoom(factor: float) -> None:
        camera.zoom(factor)
        if keep_in_view:
            camera.follow(keep_in_view)

    return {
        "in": Command("Zoom in", ("+", "="), partial(zoom, _ZOOM_STEP), "plus", repeats=True),
        "out": Command("Zoom out", ("-",), partial(zoom, 1 / _ZOOM_STEP), "minus", repeats=True),
        "fit": Command("Whole board", ("0",), camera.fit, "fit", camera.zoomed),
    }


class Viewport:
    """The wheel zooms. A drag pans, unless the screen claims the press that starts it."""

    def __init__(self, name: str = "board") -> None:
        self._name = name
        self._area = pygame.Rect()
        self._anchor: Pixel | None = None
        self._panned = False
        self._button = pygame.BUTTON_LEFT

    def local(self, at: Pixel) -> Pixel:
        return at[0] - self._area.x, at[1] - self._area.y

    def show(
        self,
        canvas: Canvas,
        rect: pygame.FRect,
        ground: Ground,
        camera: Camera,
        press: Callable[[Pixel, int], bool] = lambda at, button: False,
        drag: Callable[[Pixel], object] = lambda at: None,
        release: Callable[[Pixel], object] = lambda at: None,
        right_click: Callable[[], object] = lambda: None,
        palette: Palette | None = None,
    ) -> Painter:
        """Draw the ground. The callbacks get positions as the camera takes them."""
        self._area = area = canvas.pixels(rect)

        def pressed(at: Pixel, button: int) -> None:
            self._anchor = None if press(self.local(at), button) else at
            self._panned, self._button = False, button

        def dragged(at: Pixel) -> None:
            if self._anchor is None:
                drag(self.local(at))
                return
            dx, dy = at[0] - self._anchor[0], at[1] - self._anchor[1]
            if camera.zoomed and (
                self._panned or abs(dx) + abs(dy) > _DRAG_THRESHOLD * canvas.scale
            ):
                camera.pan(dx, dy)
                self._anchor, self._panned = at, True

        def released(at: Pixel) -> None:
            if self._panned:
                return
            if self._anchor is None or self._button == pygame.BUTTON_LEFT:
                release(self.local(at))
            elif self._button == pygame.BUTTON_RIGHT:
                right_click()

        def wheel(at: Pixel, turns: float) -> None:
            camera.zoom(_ZOOM_STEP ** min(max(turns, -5), 5), self.local(at))

        canvas.listen(Hotspot(self._name, area, None, pressed, dragged, released, wheel))
        framing = camera.frame(area.width, area.height, round(_LARGEST_TILE * canvas.scale))
        painter = Painter(
            canvas.surface, area, palette or canvas.palette, ground, framing, camera.symmetry
        )
        painter.paint_ground(canvas.palette.background)
        return painter
