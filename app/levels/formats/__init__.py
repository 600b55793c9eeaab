"""Text to levels and back: XSB, SOK, SLC and their encodings."""
