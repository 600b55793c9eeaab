"""A level being played or played back, and the help on offer."""
