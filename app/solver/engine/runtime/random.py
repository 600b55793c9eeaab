"""Random numbers whose state is one integer, so that each search has its own."""

from .instructions.intrinsics import wrapped
from .jit import kernel

# Knuth's linear congruential generator for MMIX. Only its high bits are any good.
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
_BITS = 40


@kernel
def next_random(state: int) -> tuple[int, float]:
    """The next state, and a number from 0 up to 1."""
    state = wrapped(state * _MULTIPLIER + _INCREMENT)
    return state, (state >> (64 - _BITS) & ((1 << _BITS) - 1)) / (1 << _BITS)
