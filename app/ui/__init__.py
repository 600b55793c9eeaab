"""The window. The only package that imports pygame."""

import os

# pygame greets on standard output, where results go.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
