"""Sends mouse events to the hotspots of the last frame."""

import pygame

from .views.canvas import Hotspot, Pixel


class Pointer:
    def __init__(self) -> None:
        self.at: Pixel = (-1, -1)
        self.hotspots: list[Hotspot] = []
        self._held: tuple[str, int] | None = None
        """The hotspot that a button went down on, and the button."""

    @property
    def under(self) -> Hotspot | None:
        return next((spot for spot in self.hotspots[::-1] if spot.rect.collidepoint(self.at)), None)

    @property
    def hot(self) -> str:
        spot = self._grabbed or self.under
        return spot.name if spot else ""

    def move(self, at: Pixel) -> None:
        self.at = at
        if (spot := self._grabbed) and spot.drag:
            spot.drag(at)

    def press(self, at: Pixel, button: int) -> None:
        self.at, self._held = at, None
        if spot := self.under:
            self._held = (spot.name, button)
            if spot.press:
                spot.press(at, button)

    def release(self, at: Pixel, button: int) -> None:
        if not self._held or self._held[1] != button:
            return
        spot, self.at, self._held = self._grabbed, at, None
        if spot and spot.release:
            spot.release(at)
        if spot and spot.click and spot is self.under and button == pygame.BUTTON_LEFT:
            spot.click()

    def wheel(self, turns: float) -> None:
        for spot in reversed(self.hotspots):
            if spot.wheel and spot.rect.collidepoint(self.at):
                spot.wheel(self.at, turns)
                return

    @property
    def _grabbed(self) -> Hotspot | None:
        name = self._held[0] if self._held else None
        return next((spot for spot in reversed(self.hotspots) if spot.name == name), None)
