"""Large, easy levels: one box at a time, or one part of the board at a time."""
