"""A screen that shows a position of a game, which can be taken away as a level of its own."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace

from ....levels.collection import Entry
from ....levels.formats.writers import to_sok
from ....wording import counted
from ...commands import Command
from ...model.play.game import Position
from ..base import Commands, LevelScreen, Stage


class PositionScreen(LevelScreen):
    def __init__(self, stage: Stage, edit: Callable[[Entry], object]) -> None:
        super().__init__(stage)
        self._edit = edit

    @property
    @abstractmethod
    def position(self) -> Position: ...

    def level_commands(self) -> Commands:
        return super().level_commands() | {
            "position": Command("Copy position", ("shift+c",), self._copy_position, "copy"),
            "edit": Command("Edit position", ("shift+e",), lambda: self._edit(self._entry), "edit"),
        }

    @property
    def _entry(self) -> Entry:
        session, position = self.session, self.position
        level = session.play.level.starting_at(position.state)
        after = f", after {counted(position.moves, 'move')}" if position.moves else ""
        return replace(Entry.of(level), title=session.title + after, author=session.entry.author)

    def _copy_position(self) -> None:
        self.stage.copy_unturned(to_sok([self._entry]), "this position as a level")
