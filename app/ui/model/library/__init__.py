"""The collections on offer, and what comes in and goes out."""
