"""Colours, sprites, icons, type and sounds. All but the typeface are made by this code."""
