"""Instructions that Numba does not emit by itself: on words, bit sets, vectors and matrices."""
