"""Compiling, the cache and slices of work: the only place that knows Numba's insides."""
