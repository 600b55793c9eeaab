"""What should be said of a solver before it is started on a level."""

from functools import cache
from typing import NamedTuple

from ....errors import PushwiseError
from ....levels.level import Level
from ....solver.options import POLICY_SOLVERS, SolveOptions
from ....solver.policies.shipped import SHIPPED_POLICIES
from ....wording import counted
from .actions import takes_steps
from .parameters import solver_name
from .setup import Setup


class Caveat(NamedTuple):
    title: str
    detail: str
    fatal: bool = False
    """The search can't start."""


def caveat(level: Level, setup: Setup) -> Caveat | None:
    options = setup.on(level)
    if problem := missing_extra(options.solver):
        title = f"{solver_name(options.solver)} is not installed"
        return Caveat(title, f"{problem[0].upper()}{problem[1:]}", fatal=True)
    if setup.picks_pushes(level):
        detail = "The search will use the push policy, unless you set Actions to steps."
        return Caveat("This level is beyond the step network", detail)
    if name := outgrown_policy(level, options):
        policy, boxes = SHIPPED_POLICIES[name], len(level.goals)
        limit = f"{policy.most_boxes} boxes; this has {boxes:,}"
        if floor := policy.most_floor_for(boxes):
            limit = f"{floor} squares with {counted(boxes, 'box')}; this has {len(level.floor):,}"
        detail = f"The {name} policy is for up to {limit}. Pushes suit it better."
        return Caveat("This level is beyond the network's training", detail)
    return None


def outgrown_policy(level: Level, options: SolveOptions) -> str | None:
    """A network in use that never saw so large a level. Of a user's own, nothing is known."""
    names = options.policies if options.solver in POLICY_SOLVERS and takes_steps(options) else ()
    shipped = (name for name in names if name in SHIPPED_POLICIES)
    return next(
        (name for name in shipped if not SHIPPED_POLICIES[name].was_trained_for(level)), None
    )


@cache
def missing_extra(solver: str) -> str:
    if solver == "lama":
        from ....solver.lama.planner import planner_folder

        try:
            planner_folder()
        except PushwiseError as error:
            return str(error)
    return ""
