"""train(): the door to every training method."""

from collections.abc import Callable
from pathlib import Path

from ..bench.running.task import Executor
from ..errors import import_extra
from .level_source import LevelSource
from .recipe import Recipe


def train(
    recipe: Recipe,
    folder: Path,
    threads: int | None = None,
    on_progress: Callable[[int, str], None] = lambda states, activity: None,
    executors: Callable[[], Executor] | None = None,
) -> Path:
    """Train into `folder`, going on from its checkpoint if it has one. Returns the policy file."""
    LevelSource(recipe.levels)  # Bad levels should fail before torch's slow import.
    torch, *_ = (import_extra(name, "train") for name in ("torch", "onnx", "matplotlib"))
    from .run import Run

    if threads:
        torch.set_num_threads(threads)
    run = Run(folder, recipe, on_progress)
    run.executors = executors or run.executors
    if recipe.method == "teacher":
        from .teacher.trainer import train_on_teacher as method
    elif recipe.method == "levin":
        from .self_taught.trainer import train_on_levin_loss as method
    elif recipe.method == "pushes":
        from .push_policy.rounds import train_push_policy as method
    else:
        from .a3c.trainer import train_with_a3c as method
    method(run)
    return run.policy
