"""The player's saved games and solutions."""
