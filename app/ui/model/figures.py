"""Very large and very small numbers, and round ones for an axis."""

import math

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power(exponent: int) -> str:
    return str(10**exponent) if 0 <= exponent <= 1 else f"10{_raised(exponent)}"


def from_log(log: float) -> str:
    """The number with this natural log, which a float may be unable to hold."""
    if math.isinf(log):
        return "∞" if log > 0 else "0"
    exponent, fraction = divmod(log / math.log(10), 1)
    if -3 <= exponent < 6:
        number = math.exp(log)
        return f"{number:,.0f}" if number >= 99.95 else f"{number:.3g}"
    if round(10**fraction, 1) == 10:
        exponent, fraction = exponent + 1, 0
    return f"{10**fraction:.1f}×10{_raised(int(exponent))}"


def percent(share: float) -> str:
    """Never 0% or 100% for what is only nearly so."""
    if 0 < share < 0.001 or 0.999 < share < 1 - 1e-9:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{share:.0%}" if share in (0, 1) or share > 0.999 else f"{share:.1%}"


def tick_step(span: float, most: float) -> int:
    """The least of 1, 2, 5, 10, 20, … that cuts `span` into at most `most` parts."""
    least = max(span / max(most, 1), 1)
    decade = 10 ** int(math.log10(least))
    return int(next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least))


def _raised(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)
