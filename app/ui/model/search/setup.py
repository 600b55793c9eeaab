"""A solver as the user has set it up, and the options that this comes to on a level."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from ....levels.level import Level
from ....solver.options import MIXES, POLICY_SOLVERS, SolveOptions
from ....solver.policies.shipped import SHIPPED_POLICIES


def built_in_policies() -> tuple[str, ...]:
    return (*SHIPPED_POLICIES, "uniform")


def is_policy_file(path: str) -> bool:
    return path.lower().endswith(".onnx") or is_push_policy(path)


def is_push_policy(path: str) -> bool:
    return path.lower().endswith(".npz")


class Setup(NamedTuple):
    options: SolveOptions
    """As for steps, so that the choice of policies outlasts a level that is searched by pushes."""
    actions: str = "auto"

    def changed(self, **fields: Any) -> Setup:
        return self._replace(options=replace(self.options, **fields))

    def with_push_policy(self, name: str) -> Setup:
        """Over pushes `uniform` would stand in for it."""
        uniform = self.options.policies == ("uniform",) and self.options.solver in POLICY_SOLVERS
        return self.changed(push_policy=name, policy="default" if uniform else self.options.policy)

    def picks_pushes(self, level: Level) -> bool:
        """Left to itself, and beyond every shipped network: so both sides of a race pick alike."""
        return (
            self.actions == "auto"
            and self.options.solver in POLICY_SOLVERS
            and set(self.options.policies) <= set(built_in_policies())
            and not any(policy.was_trained_for(level) for policy in SHIPPED_POLICIES.values())
        )

    def on(self, level: Level) -> SolveOptions:
        if self.options.solver == "auto":
            return replace(self.options, policy="default", mix=MIXES[0])
        if not (self.actions == "pushes" or self.picks_pushes(level)):
            return self.options
        policy = "uniform" if self.options.policies == ("uniform",) else "default"
        return replace(self.options, actions="pushes", policy=policy, mix=MIXES[0])
