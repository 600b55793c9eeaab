"""Shorter solutions and higher bounds, until the two meet."""
