"""The exact teacher: picks positions of a level and labels them from its distance table."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from ...levels.floor import NO_STEP, Push, Walks
from ...levels.level import State
from ...solver.policies.model import PushModel
from ...solver.policies.network import PushEvaluator
from ...solver.policies.planes import Planes
from ..step_network.examples import Example, describe
from .distances import DEAD, DistanceTable

_MOST_PUSHES_LABELLED = 48
_ENDGAME_MOVES, _ENDGAME_SHARE = 8, 0.25
_DETOUR_RATE, _LONGEST_DETOUR = 0.6, 3
_STUDENTS_DETOUR_RATE, _LONGEST_ROLLOUT = 0.06, 8
_KNOWN_SHARE, _SURE_ERROR = 0.12, 0.15
"""A position is kept this often if the student can't err, and always if it errs this often."""
_STANDS_ON_THE_WAY, _STANDS_ELSEWHERE = 3, 1


class Student(NamedTuple):
    """The policy so far."""

    model: PushModel
    sharpness: float
    """What its logits were multiplied by for export."""


class Teacher:
    def __init__(
        self, table: DistanceTable, random: Random, student: Student | None = None
    ) -> None:
        self._table, self._floor, self._random = table, table.floor, random
        self._planes = Planes(table.floor)
        self._to_goal = table.floor.pushes_to_goal()
        self._student = PushEvaluator(student.model, self._planes) if student else None
        self._temperature = student.sharpness if student else 1.0
        self._visited: set[State] = set()

    def positions(self, start: State) -> Iterator[State]:
        """One before each push of a shortest solution, and some after mistakes.

        With a student, the mistakes are mostly its own, and most of what it knows is left out.
        """
        random, path, state = self._random, [], start
        for push in self._table.best_pushes(start):
            path.append(state)
            state = self._floor.after(state.boxes, push)
        for state in random.sample(path, min(len(path), _MOST_PUSHES_LABELLED)):
            # The last few pushes teach little.
            if self._table.distance(state) <= _ENDGAME_MOVES and random.random() > _ENDGAME_SHARE:
                continue
            if self._student:
                yield from self._mine_mistakes(self._student, state)
            else:
                yield state
            if random.random() < (_STUDENTS_DETOUR_RATE if self._student else _DETOUR_RATE):
                yield from self._detour(state)

    def label(self, state: State) -> Example:
        """The labels are the fewest moves that are left after each push, or DEAD."""
        floor, table, boxes = self._floor, self._table, state.boxes
        walks = floor.walks(state)
        pushes, plan = floor.pushes(boxes, walks), table.best_pushes(state)
        distances = [table.distance(floor.after(boxes, push)) for push in pushes]
        stands = self._stands(state, walks, plan[0]) if plan else [walks]
        return describe(self._planes, boxes, pushes, stands, plan, distances)

    def _stands(self, state: State, walks: Walks, best: Push) -> list[Walks]:
        """The walks from the first squares on the way to the best push, and from random ones."""
        stands, player = [walks], state.player
        while len(stands) < _STANDS_ON_THE_WAY and (step := stands[-1][best[0]][1]) != NO_STEP:
            player += self._floor.offsets[step]
            stands.append(self._floor.walks(State(player, state.boxes)))
        elsewhere = self._random.choices(list(walks), k=_STANDS_ELSEWHERE)
        return stands + [self._floor.walks(State(square, state.boxes)) for square in elsewhere]

    def _mine_mistakes(self, student: PushEvaluator, state: State) -> Iterator[State]:
        """`state` and those after the student's wrong pushes, each as likely as it is to err."""
        random, floor, table = self._random, self._floor, self._table
        for _ in range(_LONGEST_ROLLOUT):
            if state in self._visited or not (left := table.distance(state)):
                return
            self._visited.add(state)
            walks = floor.walks(state)
            layout = student.layout(state.boxes, walks)
            chances, dead = layout.push_probabilities(walks, self._temperature), layout.scores.dead
            if left == DEAD:
                wrong, error = chances, 1 - dead
            else:
                wrong = {
                    push: chance
                    for push, chance in chances.items()
                    if walks[push[0]][0] + table.distance(floor.after(state.boxes, push)) >= left
                }
                error = max(sum(wrong.values()), dead)
            if random.random() < _KNOWN_SHARE + error / _SURE_ERROR:
                yield state
            # The root makes rare mistakes commoner: a search that is stuck gets to them.
            if not any(wrong.values()) or random.random() > error**0.5:
                return
            (push,) = random.choices(list(wrong), list(wrong.values()))
            state = floor.after(state.boxes, push)

    def _detour(self, state: State) -> Iterator[State]:
        """The position after a few plausible pushes, and the first step back from it."""
        for _ in range(self._random.randint(1, _LONGEST_DETOUR)):
            state = self._plausible_push(state)
        left = self._table.distance(state)
        if left > _ENDGAME_MOVES:
            yield state
            if left != DEAD:
                yield self._floor.after(state.boxes, self._table.best_pushes(state)[0])

    def _plausible_push(self, state: State) -> State:
        """The position after a random push, most often a near one toward a goal."""
        walks = self._floor.walks(state)
        pushes, weights = self._floor.pushes(state.boxes, walks), []
        for square, direction in pushes:
            offset = self._floor.offsets[direction]
            before = self._to_goal.get(square + offset, DEAD)
            after = self._to_goal.get(square + 2 * offset, DEAD)
            weight = 0.03 if after == DEAD else 3.0 if after < before else 1.0
            weights.append(weight / (4 + walks[square][0]))
        if not pushes:
            return state
        return self._floor.after(state.boxes, self._random.choices(pushes, weights)[0])
