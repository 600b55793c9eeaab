"""The network that guides the moves of boxes, and its training."""
