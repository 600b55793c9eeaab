"""Single instructions for compiled code, which Numba offers only in its private modules."""

from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

__all__ = ["leading_zeros", "trailing_zeros"]
