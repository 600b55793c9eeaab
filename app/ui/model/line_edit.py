"""A line of text being typed: its cursor, its selection and its undo."""

import re
import unicodedata


class LineEdit:
    def __init__(self, longest: int) -> None:
        self._longest = longest
        self.reset("")

    def reset(self, text: str) -> None:
        """It starts selected, so that typing replaces it."""
        self.text = text[: self._longest]
        self._earlier: list[tuple[str, int, int]] = []
        self.select(0, len(self.text))

    @property
    def selection(self) -> tuple[int, int]:
        return min(self.anchor, self.cursor), max(self.anchor, self.cursor)

    @property
    def selected(self) -> str:
        return self.text[slice(*self.selection)]

    def select(self, anchor: int, cursor: int) -> None:
        self.anchor, self.cursor = anchor, cursor

    def select_word(self, at: int) -> None:
        words = (word.span() for word in re.finditer(r"\w+|\W", self.text))
        self.select(*next((span for span in words if at < span[1]), (0, len(self.text))))

    def place(self, at: int, extend: bool = False) -> None:
        self.select(self.anchor if extend else at, at)

    def move(self, forward: bool, word: bool = False, extend: bool = False) -> None:
        leaves_selection = self.selected and not (extend or word)
        self.place(
            self.selection[forward] if leaves_selection else self._stop(forward, word), extend
        )

    def insert(self, text: str) -> None:
        """In place of the selection."""
        start, end = self.selection
        text = text[: self._longest - len(self.text) + end - start]
        if text or start != end:
            self._earlier.append((self.text, self.anchor, self.cursor))
            self.text = self.text[:start] + text + self.text[end:]
            self.place(start + len(text))

    def erase(self, forward: bool, word: bool = False) -> None:
        if not self.selected:
            self.move(forward, word, extend=True)
        self.insert("")

    def undo(self) -> None:
        if self._earlier:
            self.text, self.anchor, self.cursor = self._earlier.pop()

    def stops(self) -> list[int]:
        """Where the cursor can stand: never between a letter and its accent."""
        marks = {at for at, c in enumerate(self.text) if unicodedata.category(c)[0] == "M" and at}
        return [at for at in range(len(self.text) + 1) if at not in marks]

    def _stop(self, forward: bool, word: bool) -> int:
        stops = self.stops()
        if word:
            stops = [found.span()[forward] for found in re.finditer(r"\w+", self.text)]
        if forward:
            return min((at for at in stops if at > self.cursor), default=len(self.text))
        return max((at for at in stops if at < self.cursor), default=0)
