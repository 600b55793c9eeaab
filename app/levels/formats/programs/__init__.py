"""The files of particular programs. Each reader gives None for a text that is not its own."""
