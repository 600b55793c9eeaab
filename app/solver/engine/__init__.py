"""The compiled Sokoban search."""
