"""The network that guides the player's steps, and the methods that train it."""
