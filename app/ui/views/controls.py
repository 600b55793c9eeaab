"""Buttons, switches and sliders, drawn afresh each frame from the state they show.

pygame_gui's retained widgets take several frames' time to rebuild, which every change of tab,
theme or size would need, so only its fonts are used.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from pygame import FRect

from ..art.palette import Colour, mix
from ..commands import Command
from ..model.scroll import Scroll
from .canvas import Canvas, Hotspot, Pixel
from .layout import centred, columns, cut_left, cut_right, cut_top

Style = Literal["plain", "primary", "quiet"]
_WHEEL_STEP = 90


def button(
    canvas: Canvas, rect: FRect, command: Command, style: Style = "plain", keyed: bool = True
) -> None:
    """An icon and a label, with the key where there is room for it."""
    tip = f"{command.label}  ({command.key})" if command.key and not keyed else ""
    fill, ink = _pressable(canvas, rect, command, style, tip)
    inner, bold = rect.inflate(-20, 0), style == "primary"
    needed = canvas.width(command.label, 13.5, bold) + 24 * bool(command.icon)
    if keyed and command.key and needed + key_width(canvas, command.key) + 2 <= inner.width:
        cap = cut_right(inner, key_width(canvas, command.key))
        key_cap(canvas, cap, command.key, mix(fill, ink, 0.13), mix(fill, ink, 0.85))
    else:
        inner = centred(rect, min(needed, rect.width - 8), rect.height)
    if command.icon:
        canvas.icon(cut_left(inner, 17, 7), command.icon, ink, 17)
    canvas.text(inner, command.label, 13.5, ink, bold)


def button_width(canvas: Canvas, command: Command) -> float:
    key = key_width(canvas, command.key) + 10 if command.key else 4
    return canvas.width(command.label, 13.5, True) + 24 * bool(command.icon) + 22 + key


def buttons(canvas: Canvas, rect: FRect, *commands: Command, keyed: bool = True) -> None:
    for place, command in zip(columns(rect, len(commands)), commands, strict=True):
        button(canvas, place, command, keyed=keyed)


def icon_button(
    canvas: Canvas, rect: FRect, command: Command, style: Style = "quiet", name: str = ""
) -> None:
    """`name` tells apart buttons that have the same label."""
    tip = f"{command.label}  ({command.key})" if command.key else command.label
    _, ink = _pressable(canvas, rect, command._replace(label=name or command.label), style, tip)
    canvas.icon(rect, command.icon, ink, min(rect.height * 0.58, 19))


def _pressable(
    canvas: Canvas, rect: FRect, command: Command, style: Style, tip: str
) -> tuple[Colour, Colour]:
    """Draw the button's plate and answer clicks. Returns the colours of the plate and its ink."""
    palette, click = canvas.palette, command.run if command.enabled else None
    hot = canvas.listen(Hotspot(command.label, canvas.pixels(rect), click, tip=tip))
    fill, ink = palette.raised, palette.muted if style == "quiet" else palette.text
    if not command.enabled:
        fill, ink = mix(fill, palette.panel, 0.5), mix(palette.muted, palette.panel, 0.45)
    elif style == "primary":
        fill, ink = mix(palette.accent, palette.text, 0.2 * hot), palette.on_accent
    elif hot:
        fill, ink = mix(fill, palette.text, 0.1), palette.text
    if style != "quiet" or (hot and command.enabled):
        canvas.box(rect, fill, 9)
    return fill, ink


def key_width(canvas: Canvas, key: str) -> float:
    return max(canvas.width(key, 11, True) + 9, 19)


def key_cap(
    canvas: Canvas, rect: FRect, key: str, fill: Colour | None = None, ink: Colour | None = None
) -> None:
    cap = centred(rect, rect.width, 19)
    canvas.box(cap, fill or mix(canvas.palette.raised, canvas.palette.line, 0.5), 5)
    canvas.text(cap, key, 11, ink, bold=True, align="centre")


def switch(canvas: Canvas, rect: FRect, command: Command, on: bool, tip: str = "") -> None:
    palette, rect = canvas.palette, rect.copy()
    canvas.listen(Hotspot(command.label, canvas.pixels(rect), command.run, tip=tip))
    track = centred(cut_right(rect, 38, 10), 38, 22)
    canvas.box(track, palette.accent if on else palette.line, 11)
    knob = FRect(track.x + (19 if on else 3), track.y + 3, 16, 16)
    canvas.box(knob, palette.on_accent if on else palette.muted, 8)
    if command.key:
        key_cap(canvas, cut_right(rect, key_width(canvas, command.key), 6), command.key)
    canvas.text(rect, command.label, 13.5)


def segments(canvas: Canvas, rect: FRect, commands: Sequence[Command], chosen: int) -> None:
    palette = canvas.palette
    canvas.box(rect, palette.background, 11)
    places = columns(rect.inflate(-6, -6), len(commands), 0)
    for index, (place, command) in enumerate(zip(places, commands, strict=True)):
        hot = canvas.listen(Hotspot(command.label, canvas.pixels(place), command.run))
        if index == chosen:
            canvas.box(place, palette.chosen, 8)
        ink = palette.text if hot or index == chosen else palette.muted
        canvas.text(place, command.label, 13, ink, index == chosen, "centre")


def stepper(
    canvas: Canvas,
    rect: FRect,
    label: str,
    value: str,
    step: Callable[[int], object],
    tip: str = "",
) -> None:
    rect = rect.copy()
    canvas.listen(Hotspot(label, canvas.pixels(rect), tip=tip))
    field = cut_right(rect, 140, 6)
    canvas.text(rect, label, 13, canvas.palette.muted)
    canvas.box(field, canvas.palette.raised, 8)
    for by, name, cut in ((-1, "left", cut_left), (1, "right", cut_right)):
        place = cut(field, 28)
        spot = Hotspot(f"{label} {name}", canvas.pixels(place), partial(step, by), tip=tip)
        ink = canvas.palette.accent if canvas.listen(spot) else canvas.palette.muted
        canvas.icon(place, name, ink, 14)
    canvas.text(field, value, 13, align="centre")


def slider(
    canvas: Canvas, rect: FRect, name: str, value: int, last: int, move: Callable[[int], object]
) -> None:
    """A whole number from 0 to `last`."""
    palette, track = canvas.palette, centred(rect, rect.width - 16, 6)
    span = canvas.pixels(track)

    def slide(at: Pixel, _button: int = 0) -> None:
        move(min(max(round((at[0] - span.x) / max(span.width, 1) * last), 0), last))

    hot = canvas.listen(Hotspot(name, canvas.pixels(rect), press=slide, drag=slide))
    share = value / last if last else 0
    meter(canvas, track, share)
    knob = centred(FRect(track.x + track.width * share, track.centery, 0, 0), 16, 16)
    canvas.box(knob.inflate(2 * hot, 2 * hot), palette.text, 9)


def scale(
    canvas: Canvas,
    rect: FRect,
    label: str,
    shown: str,
    values: Sequence[float],
    value: float,
    choose: Callable[[float], object],
) -> None:
    """A captioned slider over a few values."""
    rect = rect.copy()
    fact(canvas, cut_top(rect, 20), label, shown)
    slider(canvas, rect, label, values.index(value), len(values) - 1, lambda i: choose(values[i]))


def meter(canvas: Canvas, rect: FRect, share: float) -> None:
    canvas.box(rect, canvas.palette.line, 3)
    canvas.box(FRect(rect.topleft, (rect.width * share, rect.height)), canvas.palette.accent, 3)


def fact(canvas: Canvas, rect: FRect, label: str, value: str) -> None:
    rect = rect.copy()
    canvas.text(cut_left(rect, canvas.width(label, 13), 8), label, 13, canvas.palette.muted)
    canvas.text(rect, value, 13, align="right")


def counters(canvas: Canvas, rect: FRect, **counts: int) -> None:
    for place, (label, count) in zip(columns(rect, len(counts)), counts.items(), strict=True):
        canvas.box(place, canvas.palette.background, 11)
        inner = place.inflate(-24, -14)
        caption(canvas, cut_top(inner, 16), label)
        canvas.text(inner, f"{count:,}", 26 if count < 100_000 else 20, bold=True)


def caption(canvas: Canvas, rect: FRect, text: str) -> None:
    canvas.text(rect, text.upper(), 10.5, canvas.palette.muted, bold=True)


def scroller(canvas: Canvas, rect: FRect, name: str, scroll: Scroll, content: float) -> None:
    """Answer the wheel over `rect`, and draw a bar in the margin to its right."""
    scroll.measure(content, rect.height)
    area = canvas.pixels(rect)
    canvas.listen(Hotspot(name, area, wheel=lambda _, turns: scroll.by(-turns * _WHEEL_STEP)))
    if not scroll.limit:
        return
    length = max(rect.height * rect.height / content, 32)
    travel = max(rect.height - length, 1)

    def slide(at: Pixel, _button: int = 0) -> None:
        scroll.jump((at[1] / canvas.scale - rect.y - length / 2) / travel * scroll.limit)

    gutter = canvas.pixels(FRect(rect.right, rect.y, 14, rect.height))
    hot = canvas.listen(Hotspot(f"{name} bar", gutter, press=slide, drag=slide))
    thumb = FRect(rect.right + 5, rect.y + travel * scroll.offset / scroll.limit, 5, length)
    canvas.box(thumb, canvas.palette.muted if hot else canvas.palette.line, 2.5)
