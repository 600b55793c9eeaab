"""Pushwise: a Sokoban game with a policy-guided solver inside.

The names here are the whole public Python API; docs/python-api.md describes them.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

# ONNX Runtime reads this as it loads, here and in every process that we start.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

# `app` is a second name for `pushwise`, unless something of the user's hides that package.
if __name__ == "app" and (_spec := find_spec("pushwise")) and _spec.origin:
    _ours = Path(__file__).parents[1] / "pushwise" / "__init__.py"
    if Path(_spec.origin).resolve() == _ours.resolve():
        sys.modules["app"] = import_module("pushwise")

from app.errors import LevelError, MoveError, PolicyError, PushwiseError
from app.levels.generator import generate_level
from app.levels.level import Level, State
from app.levels.library.catalog import open_collection
from app.solver.options import SolveOptions
from app.solver.policies.mixtures import BayesMixture, LocalMixture, VaryingMixture
from app.solver.policies.uniform import UniformPolicy
from app.solver.result import Result
from app.solver.search import bounds
from app.solver.search.best_first import levin_ts, phs_star
from app.solver.search.monitor import Monitor, Progress, Stopped
from app.solver.search.protocols import MarkovPolicy, Policy, Problem, Solution
from app.solver.search.sampling import luby_ts, multi_ts
from app.solver.solve import solve

__version__ = "0.1.0"

__all__ = [
    "BayesMixture",
    "Level",
    "LevelError",
    "LocalMixture",
    "MarkovPolicy",
    "Monitor",
    "MoveError",
    "Policy",
    "PolicyError",
    "Problem",
    "Progress",
    "PushwiseError",
    "Result",
    "Solution",
    "SolveOptions",
    "State",
    "Stopped",
    "UniformPolicy",
    "VaryingMixture",
    "bounds",
    "generate_level",
    "levin_ts",
    "luby_ts",
    "multi_ts",
    "open_collection",
    "phs_star",
    "solve",
]
