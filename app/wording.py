"""Counts as the window, the commands and error messages all word them."""


def counted(count: int, noun: str) -> str:
    plural = "" if count == 1 else "es" if noun.endswith(("sh", "x")) else "s"
    return f"{count:,} {noun}{plural}"


def lengths(moves: int, pushes: int) -> str:
    return f"{counted(moves, 'move')}, {counted(pushes, 'push')}"
