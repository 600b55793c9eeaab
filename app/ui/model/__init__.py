"""The state of the game, in plain Python: nothing here needs a display."""
