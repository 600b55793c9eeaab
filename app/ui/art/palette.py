"""The two themes. Things that must be told apart also differ in shape or lightness."""

from dataclasses import dataclass

from .skin import Skin

Colour = tuple[int, int, int]


def mix(first: Colour, second: Colour, share: float) -> Colour:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(first, second, strict=True))
    return red, green, blue


def _rgb(code: int) -> Colour:
    return code >> 16, code >> 8 & 255, code & 255


WHITE, INK = _rgb(0xFFFFFF), _rgb(0x151929)


@dataclass(frozen=True, eq=False)
class Palette:
    background: Colour
    panel: Colour
    raised: Colour
    chosen: Colour
    line: Colour
    text: Colour
    muted: Colour
    accent: Colour
    on_accent: Colour
    danger: Colour
    scrim: Colour
    """Multiplies what is behind a dialog."""
    heat: Colour
    reverse: Colour
    """Marks reverse play."""
    floor: Colour
    floor_alternate: Colour
    wall: Colour
    wall_front: Colour
    goal: Colour
    crate: Colour = (240, 180, 88)
    crate_home: Colour = (38, 168, 148)
    hero: Colour = (242, 104, 88)
    skin: Skin | None = None
    """Its pictures take the place of our floor, goals, walls, boxes and player."""


DARK = Palette(
    background=_rgb(0x121624),
    panel=_rgb(0x1A2033),
    raised=_rgb(0x272F49),
    chosen=_rgb(0x313A59),
    line=_rgb(0x38425F),
    text=_rgb(0xECEFF8),
    muted=_rgb(0x9BA5C4),
    accent=_rgb(0x52D9BF),
    on_accent=_rgb(0x0B2420),
    danger=_rgb(0xFF8F8F),
    scrim=_rgb(0x73747C),
    heat=_rgb(0x8C46E6),
    reverse=_rgb(0xB58CFF),
    floor=_rgb(0x232A42),
    floor_alternate=_rgb(0x272F49),
    wall=_rgb(0x56639A),
    wall_front=_rgb(0x39436F),
    goal=_rgb(0x52D9BF),
)

LIGHT = Palette(
    background=_rgb(0xF1ECE2),
    panel=_rgb(0xFDFBF7),
    raised=_rgb(0xEDE8DD),
    chosen=WHITE,
    line=_rgb(0xD5CEBF),
    text=_rgb(0x232841),
    muted=_rgb(0x5D637C),
    accent=_rgb(0x087464),
    on_accent=WHITE,
    danger=_rgb(0xB52A3C),
    scrim=_rgb(0xA9ADC4),
    heat=_rgb(0xBB94FA),
    reverse=_rgb(0x7444DB),
    floor=_rgb(0xFFFDF8),
    floor_alternate=_rgb(0xF8F3E9),
    wall=_rgb(0x8F9CCE),
    wall_front=_rgb(0x636FA5),
    goal=_rgb(0x12947F),
)
