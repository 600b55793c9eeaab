"""XSB and SOK text: where the boards are, whose the notes are, and other ways to write both."""
