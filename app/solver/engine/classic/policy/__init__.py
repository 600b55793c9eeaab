"""The push policy: the moves of a position, their features, and the network that weighs them."""
