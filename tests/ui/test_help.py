"""F1 lists the keys that work, and no others."""

import pytest

from tests.ui.boards import ROOM, hall


def listed(ui):
    ui.window.shell.commands()["help"].run()  # No frame passes, in which a search could move on.
    sections = [rows for column in ui.dialog.columns for rows in column.items()]
    ui.dialog.close()
    return {
        (label, key)
        for name, rows in sections
        if name != "Mouse"
        for label, keys in rows
        for key in keys
    }


def working(ui):
    """As the window finds them: a key belongs to the first command that names it."""
    owners = {}
    for command in ui.window.shell.active_commands():
        for key in command.shown_keys:
            owners.setdefault(key, command)
    return {(command.label, key) for key, command in owners.items() if command.enabled}


@pytest.mark.parametrize(
    ("way", "tab", "absent"),
    [
        ("1", "play", "Undo"),
        ("up", "play", "Redo"),
        ("2", "levels", "Remove a pasted level"),
        ("3 u", "solver", "Next unsolved"),
        ("4", "editor", "Redo"),
        ("right right right v return space home", "replay", "Step back"),
    ],
)
def test_the_help_lists_just_what_works(launch, way, tab, absent):
    ui = launch(f"{ROOM}\n{hall(14, 3)}")
    for key in way.split():
        ui.press(key)
    if ui.session.tour:
        ui.until(lambda: ui.session.race.inspection.node)
    # The steps of a game are summed up in rows of their own.
    steps = {"Move", "Or move with", *(f"Step {way}" for way in ("up", "down", "left", "right"))}
    shown, works = (
        {row for row in rows if row[0] not in steps} for rows in (listed(ui), working(ui))
    )
    assert ui.session.tab == tab and shown <= works
    assert absent not in dict(shown) and dict(shown).keys() == dict(works).keys()
