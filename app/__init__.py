"""Pushwise: a Sokoban game with a policy-guided solver inside."""

__version__ = "0.1.0"
