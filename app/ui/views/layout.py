"""Layout by cutting: each function takes a strip off a rectangle, which shrinks in place."""

from pygame import FRect


def cut_top(rect: FRect, height: float, gap: float = 0) -> FRect:
    strip = FRect(rect.x, rect.y, rect.width, height)
    rect.y += height + gap
    rect.height -= height + gap
    return strip


def cut_bottom(rect: FRect, height: float, gap: float = 0) -> FRect:
    strip = FRect(rect.x, rect.bottom - height, rect.width, height)
    rect.height -= height + gap
    return strip


def cut_left(rect: FRect, width: float, gap: float = 0) -> FRect:
    strip = FRect(rect.x, rect.y, width, rect.height)
    rect.x += width + gap
    rect.width -= width + gap
    return strip


def cut_right(rect: FRect, width: float, gap: float = 0) -> FRect:
    strip = FRect(rect.right - width, rect.y, width, rect.height)
    rect.width -= width + gap
    return strip


def columns(rect: FRect, count: int, gap: float = 8) -> list[FRect]:
    width = (rect.width - gap * (count - 1)) / count
    return [FRect(rect.x + i * (width + gap), rect.y, width, rect.height) for i in range(count)]


def centred(rect: FRect, width: float, height: float) -> FRect:
    return FRect(rect.centerx - width / 2, rect.centery - height / 2, width, height)
