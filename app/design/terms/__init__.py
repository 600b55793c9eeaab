"""What a difficulty is made of: seeded searches with limits on work, so every machine agrees."""
