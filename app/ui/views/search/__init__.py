"""What a search is drawn with."""
