"""Pushwise: a Sokoban game with a policy-guided solver inside.

The names here are the whole public Python API; docs/python-api.md describes them.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

# ONNX Runtime reads this as it loads, here and in every process that we start.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

# Imported as `app`, we become a second name for `pushwise`, unless a user's pushwise.py hides it.
if __name__ == "app" and (_spec := find_spec("pushwise")) and _spec.loader and _spec.parent:
    import_module("pushwise")
    for _name, _module in list(sys.modules.items()):
        if _name.partition(".")[0] == "pushwise":
            sys.modules[_name.replace("pushwise", "app", 1)] = _module

from .design.rating import Rating, rate
from .errors import LevelError, MoveError, PolicyError, PushwiseError
from .levels.collection import Entry
from .levels.formats.writers import write_levels
from .levels.generator import generate_level
from .levels.level import Level, State
from .levels.library.catalog import open_collection
from .progress.transfer import Imported, export_solutions, import_solutions
from .solver.guided import load_policy
from .solver.options import SolveOptions
from .solver.policies.mixtures import BayesMixture, LocalMixture, VaryingMixture
from .solver.policies.uniform import UniformPolicy
from .solver.problem import SokobanProblem
from .solver.result import Result, Shortened
from .solver.search import bounds
from .solver.search.best_first import levin_ts, phs_star
from .solver.search.monitor import Monitor, Progress, Stopped
from .solver.search.protocols import MarkovPolicy, Policy, Problem, Solution
from .solver.search.sampling import luby_ts, multi_ts
from .solver.shortening import shorten
from .solver.solve import solve

__version__ = "0.1.0"

__all__ = [
    "BayesMixture",
    "Entry",
    "Imported",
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
    "Rating",
    "Result",
    "Shortened",
    "SokobanProblem",
    "Solution",
    "SolveOptions",
    "State",
    "Stopped",
    "UniformPolicy",
    "VaryingMixture",
    "bounds",
    "export_solutions",
    "generate_level",
    "import_solutions",
    "levin_ts",
    "load_policy",
    "luby_ts",
    "multi_ts",
    "open_collection",
    "phs_star",
    "rate",
    "shorten",
    "solve",
    "write_levels",
]
