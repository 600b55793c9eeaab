"""Levels, their rules and their file formats."""
