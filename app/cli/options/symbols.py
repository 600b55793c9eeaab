"""The option of every command that reads levels."""

from typing import Annotated

from typer import Option

SymbolsOption = Annotated[
    str | None,
    Option(
        "--symbols",
        metavar="LEGEND",
        help="What the file's symbols are in XSB, such as '0=_ 1=# 2=. 3=$ 4=@ 5=*'.",
    ),
]
