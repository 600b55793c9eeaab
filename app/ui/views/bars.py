"""The strips above and below the board, and what floats over everything: notices and tips."""

from collections.abc import Callable, Sequence
from functools import partial

from pygame import FRect

from ..art.palette import Colour, mix
from ..commands import Command
from ..model.services import Notice, Services
from . import controls
from .canvas import LINE_SPACING, Canvas, Hotspot
from .layout import centred, cut_left, cut_right, cut_top

BAR_HEIGHT = 54
BANNER_OVERHANG = 11
"""How far a banner with a second line reaches above its strip. The board then keeps its size."""
_NOTICE_LINES = 5


def header(canvas: Canvas, area: FRect, title: str, subtitle: str, *commands: Command) -> None:
    """Takes its strip from the top of `area`."""
    strip = cut_top(area, 48, 10)
    for command in reversed(commands):
        controls.icon_button(canvas, centred(cut_right(strip, 32, 2), 32, 32), command)
    cut_right(strip, 8)
    if canvas.width(title, 21, True) > strip.width:
        canvas.listen(Hotspot("title", canvas.pixels(strip), tip=title))
    canvas.text(cut_top(strip, 29), title, 21, bold=True)
    canvas.text(strip, subtitle, 13, canvas.palette.muted)


def legend(canvas: Canvas, rect: FRect, *pairs: tuple[str, str]) -> None:
    """Keys and what they do, as many as fit."""
    sizes = [(controls.key_width(canvas, key), canvas.width(text, 12.5)) for key, text in pairs]
    while (total := sum(key + text + 24 for key, text in sizes) - 18) > rect.width:
        sizes.pop()
    row = centred(rect, total, 24)
    for (key, text), (key_width, text_width) in zip(pairs, sizes, strict=False):
        controls.key_cap(canvas, cut_left(row, key_width, 6), key)
        canvas.text(cut_left(row, text_width, 18), text, 12.5, canvas.palette.muted)


def banner(
    canvas: Canvas,
    rect: FRect,
    icon: str,
    tint: Colour,
    title: str,
    detail: str,
    command: Command | None = None,
) -> None:
    rect = centred(rect, min(rect.width, 620), rect.height)
    button = controls.button_width(canvas, command) if command else 0
    room = rect.width - 58 - (button + 8 if command else 0)
    if rect.height == BAR_HEIGHT and len(canvas.lines(detail, 12.5, room, 2)) > 1:
        rect = FRect(rect.x, rect.y - BANNER_OVERHANG, rect.width, BAR_HEIGHT + 17)
    fill = mix(canvas.palette.panel, tint, 0.12)
    canvas.box(rect, fill, 13, mix(fill, tint, 0.5))
    inner = rect.inflate(-20, -14)
    canvas.icon(cut_left(inner, 30, 8), icon, tint, 22)
    if command:
        place = cut_right(inner, button, 8)
        controls.button(canvas, centred(place, place.width, 34), command, "primary")
    canvas.text(cut_top(inner, 21), title, 14.5, bold=True)
    canvas.paragraph(inner, detail, 12.5, middle=True)


def notices(
    canvas: Canvas,
    area: FRect,
    services: Services,
    cut: Callable[[FRect, float, float], FRect],
    read: Callable[[Notice], object],
) -> None:
    """Stacked from the edge of `area` that `cut` cuts. `read` shows a notice's details."""
    palette, area = canvas.palette, area.copy()
    for index, notice in enumerate(reversed(services.notices)):
        width = min(canvas.width(notice.text, 13) + 84, area.width, 620)
        lines = canvas.lines(notice.text, 13, width - 80, _NOTICE_LINES)
        strip = cut(area, len(lines) * 13 * LINE_SPACING + 22, 6)
        card = centred(strip, width, strip.height)
        tint = palette.danger if notice.alarming else palette.accent
        dismiss = partial(services.dismiss, notice)
        click = partial(read, notice) if notice.details else dismiss
        canvas.listen(Hotspot(f"notice {index}", canvas.pixels(card), click))
        canvas.box(card, palette.panel, 11, mix(palette.panel, tint, 0.7))
        canvas.icon(cut_left(card, 44), "warning" if notice.alarming else "info", tint)
        cross = cut_right(card, 36)
        canvas.listen(Hotspot(f"dismiss {index}", canvas.pixels(cross), dismiss))
        canvas.icon(cross, "close", palette.muted, 13)
        canvas.paragraph(card.inflate(0, -20), notice.text, 13, palette.text, middle=True)


def tooltip(canvas: Canvas, spots: Sequence[Hotspot], panel: FRect) -> None:
    spot = next((spot for spot in spots if spot.name == canvas.hot and spot.tip), None)
    if spot is None:
        return
    target = FRect([side / canvas.scale for side in spot.rect])
    width = min(canvas.width(spot.tip, 12.5) + 24, 320)
    lines = canvas.lines(spot.tip, 12.5, width - 20, 8)
    bubble = FRect(0, 0, width, len(lines) * 12.5 * LINE_SPACING + 14)
    if panel.contains(target) and width > 180:  # Beside the panel, not over its controls.
        bubble.midright = (panel.x - 6, target.centery)
    elif target.centery < canvas.bounds.centery:
        bubble.midtop = (target.centerx, target.bottom + 6)
    else:
        bubble.midbottom = (target.centerx, target.top - 6)
    bubble.clamp_ip(canvas.bounds.inflate(-12, -12))
    canvas.box(bubble, canvas.palette.text, 8)
    canvas.paragraph(bubble.inflate(-20, 0), spot.tip, 12.5, canvas.palette.panel, middle=True)
