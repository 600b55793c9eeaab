"""Every position that any attempt has made, so that the sides of different attempts can meet."""

from ...search.monitor import Monitor
from ..board.cells import Board
from ..board.growth import OutOfRoom, Search
from ..board.paths import PATH_FIELDS, Move, moves_of
from ..board.table import Table, look_up, new_table
from ..runtime.arrays import Array, record_type
from ..runtime.jit import in_place
from ..runtime.slices import chunks
from .attempt import Attempt
from .two_sided import NODE

_NODE = record_type(**PATH_FIELDS)
_WORK_PER_NODE = 10


class Archive:
    """An attempt's ends must be the level's own, or positions of attempts that were added."""

    def __init__(self, board: Board, memory_share: float) -> None:
        self._board, self._memory_share = board, memory_share
        self._search: Search | None = None
        self._full = False

    def add(self, attempt: Attempt, monitor: Monitor) -> list[Move] | None:
        """Take in the attempt's new nodes. A solution, if the other side has had one of them."""
        table, first = attempt.search.table, attempt.archived
        attempt.archived = int(table.tally["nodes"])
        if archive := self._with_room(attempt.archived - first, monitor):
            for part in chunks(attempt.archived - first, _WORK_PER_NODE, monitor):
                if node := _add(
                    archive, table.keys, table.nodes, first + part.start, first + part.stop
                ):
                    own = attempt.moves_of(node)
                    others = moves_of(archive, table.nodes["archived"][node])
                    return others + own if table.nodes["pulls"][node] else own + others
        return None

    def _with_room(self, count: int, monitor: Monitor) -> Table | None:
        """Once it is full it takes nothing more, since later roots might be missing from it."""
        if self._full:
            return None
        try:
            search = self._search or Search(self._board, _NODE, monitor, share=self._memory_share)
            self._search, search.monitor = search, monitor
            while len(search.table.nodes) - search.table.tally["nodes"] <= count:
                search.grow()
        except OutOfRoom:
            self._search, self._full = None, True
            return None
        return search.table


def load_archive() -> None:
    """For the warm-up, which is over before it needs one."""
    table = new_table(1, 1, NODE)
    _add(new_table(1, 1, _NODE), table.keys, table.nodes, 0, 0)


@in_place
def _add(archive: Table, keys: Array, nodes: Array, first: int, last: int) -> int:
    """Returns the first node that the archive has from the other side, or 0."""
    for index in range(first, last):
        node, row = nodes[index], archive.tally.nodes
        for word in range(keys.shape[1]):
            archive.keys[row, word] = keys[index, word]
        node.archived = look_up(archive.keys, archive.slots, row, True) or row
        kept = archive.nodes[node.archived]
        if node.archived == row:
            archive.tally.nodes += 1
            kept.parent = nodes[node.parent].archived if node.parent else 0
            kept.box, kept.target, kept.pulls = node.box, node.target, node.pulls
        elif kept.pulls != node.pulls:
            return index
    return 0
