"""Searches being watched."""
