"""Plans, features and the push network. They order moves for every search, and cut none."""
