"""What a difficulty is made of. Integers and no learnt weights, so that every machine agrees."""
