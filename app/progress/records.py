"""Small records that are stored as JSON: the settings, the last place, and the like."""

import json
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance


@dataclass(frozen=True)
class Settings:
    dark: bool = True
    animation: bool = True
    sound: bool = True
    warnings: bool = True
    arrows: bool = False
    move_speed: int = 9
    replay_speed: int = 7
    """Both in moves a second."""
    pace: float = 10.0
    """A watched search's expansions a second."""
    tree: bool = True
    """Whether its tree is shown."""
    table: bool = False
    """Whether the Levels tab is a table, and not pictures."""
    skin: str = ""
    """The path of its image; empty for our own art."""


@dataclass(frozen=True)
class WindowShape:
    width: int = 0
    height: int = 0
    maximised: bool = False


@dataclass(frozen=True)
class Place:
    """Where the player was. It holds the board too, in case the collection is gone or slow."""

    spec: str = ""
    """Empty for a level that came from no file."""
    name: str = ""
    number: int = 1
    title: str = ""
    board: str = ""


@dataclass(frozen=True)
class EditorDraft:
    board: str = ""
    title: str = ""
    author: str = ""


Record = TypeVar("Record", bound="DataclassInstance")


def to_json(record: Record) -> str:
    return json.dumps(asdict(record))


def from_json(kind: type[Record], text: str) -> Record:
    """A missing or ill-typed field takes its default."""
    try:
        stored = dict(json.loads(text))
    except (ValueError, TypeError):
        return kind()
    names = [field.name for field in fields(kind) if type(stored.get(field.name)) is field.type]
    return kind(**{name: stored[name] for name in names})
