"""The search near a solution that shortens it: which layouts may be used, and the best path."""
