"""What is known of a level: its author, its file and its comment."""

from ....levels.collection import Entry
from ....wording import counted
from ...model.camera import extent
from ...model.library.source import Source
from ...model.wording import brief
from ..base import Stage
from ..reading import Reading


def heading(entry: Entry) -> str:
    return f"Level {entry.number:,}" if entry.title.isdigit() else entry.title


def measures(entry: Entry) -> str:
    if entry.level is None:
        return ""
    columns, rows = extent(entry.level)
    return f"{len(columns)} × {len(rows)}, {counted(len(entry.level.goals), 'box')}"


class AboutLevel(Reading):
    def __init__(self, stage: Stage, entry: Entry, source: Source | None) -> None:
        facts = {
            "Collection": f"{brief(source.name)}  ·  level {entry.number:,}" if source else "",
            "Author": entry.author,
            "File": entry.source if source and source.file_of(entry) else "",
            "Size": measures(entry),
        }
        text = "\n\n".join(filter(None, (entry.error, entry.comment)))
        super().__init__(stage, heading(entry), text, facts)
