"""The solver's options as the window offers them."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from app.solver.options import METRICS, POLICY_SOLVERS, SAMPLERS, SOLVERS, SolveOptions

_NAMES = {"levin": "LevinTS", "phs": "PHS*", "luby": "LubyTS", "multi": "multiTS", "lama": "LAMA"}


def solver_name(solver: str) -> str:
    return _NAMES.get(solver, solver.capitalize())


def solver_summary(solver: str) -> str:
    summary = SOLVERS[solver].removeprefix(f"{solver_name(solver)}: ")
    return summary[0].upper() + summary[1:]


class Parameter(NamedTuple):
    field: str
    label: str
    explanation: str
    values: tuple[Any, ...]
    solvers: tuple[str, ...]

    def value(self, options: SolveOptions) -> Any:
        return getattr(options, _WITH_DEFAULT.get(self.field, self.field))

    def shown(self, options: SolveOptions) -> str:
        value = self.value(options)
        if isinstance(value, str):
            return Path(value).stem
        if isinstance(value, float):
            return f"{value:.0%}"
        return "none" if value is None else f"{value:,}"

    def stepped(self, options: SolveOptions, by: int) -> SolveOptions:
        """The options with the next or previous value, wrapping round."""
        value = self.value(options)
        index = self.values.index(value) + by if value in self.values else 0
        return replace(options, **{self.field: self.values[index % len(self.values)]})


_WITH_DEFAULT = {"sims": "sample_count", "depth": "sample_depth"}
_COUNTS = (1, 2, 4, 8, 16, 32, 64, 128, 200, 256, 512, 1024, 4096)
_PARAMETERS = (
    Parameter(
        "policy",
        "Policy",
        "The trained network, or equal odds. Open an .onnx file to use your own.",
        ("default", "uniform"),
        POLICY_SOLVERS,
    ),
    Parameter(
        "noise",
        "Noise ε",
        "The share of equal odds mixed into every step.",
        (0.0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75),
        POLICY_SOLVERS,
    ),
    Parameter("sims", "Samples", "How many runs to try before giving up.", _COUNTS, SAMPLERS),
    Parameter("depth", "Shortest run", "d_min: each run is a multiple of it.", _COUNTS, ("luby",)),
    Parameter("depth", "Run length", "The most steps in one run.", _COUNTS, ("multi",)),
    Parameter("seed", "Seed", "The same seed gives the same runs.", tuple(range(100)), SAMPLERS),
    Parameter("metric", "Fewest", "What the solution has the fewest of.", METRICS, ("optimal",)),
    Parameter(
        "max_expansions",
        "Node limit",
        "Give up after this many expansions.",
        (None, *(10**power for power in range(2, 8))),
        tuple(SOLVERS),
    ),
)


def parameters(solver: str) -> list[Parameter]:
    return [parameter for parameter in _PARAMETERS if solver in parameter.solvers]
