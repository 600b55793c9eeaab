"""One module for each screen and dialog: its commands and its layout."""
