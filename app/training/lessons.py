"""The old name of `level_source`, until `push_policy` imports that."""

from .level_source import generated_levels

__all__ = ["generated_levels"]
