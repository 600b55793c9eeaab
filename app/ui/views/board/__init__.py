"""What a board is drawn with."""
