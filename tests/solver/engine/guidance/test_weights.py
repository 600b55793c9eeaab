import numpy as np
import pytest

from pushwise.errors import PolicyError
from pushwise.levels.generator import generate_level
from pushwise.solver.engine.guidance.weights import (
    Weights,
    load_weights,
    push_policy_path,
    save_weights,
)
from pushwise.solver.options import SolveOptions
from pushwise.solver.solve import solve


def test_a_users_push_policy_guides_the_search(tmp_path):
    level, path = generate_level(1, 10, 10, 4), tmp_path / "mine.npz"
    save_weights(Weights(0 * load_weights().array), path)
    default, mine, uniform = (
        solve(level, SolveOptions(solver="levin", actions="pushes", **options))
        for options in ({}, {"push_policy": str(path)}, {"policy": "uniform"})
    )
    assert mine.log_bound == pytest.approx(uniform.log_bound)
    assert default.log_bound < mine.log_bound


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "can't read"),
        (lambda path: path.write_text("{}"), "damaged"),
        (lambda path: path.write_bytes(push_policy_path("default").read_bytes()[:5000]), "damaged"),
        (lambda path: np.savez(path, other=1), "damaged"),
        (lambda path: save_weights(Weights(load_weights().array[:, :5]), path), "damaged"),
        (lambda path: save_weights(Weights(load_weights().array * np.nan), path), "damaged"),
        (lambda path: np.savez(path, format=3), "format 3 needs a newer"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, write, cause):
    write(path := tmp_path / "bad.npz")
    with pytest.raises(PolicyError, match=rf"bad\.npz: .*{cause}"):
        solve(generate_level(1), SolveOptions(solver="classic", push_policy=str(path)))


def test_any_damage_to_the_structure_is_a_policy_error(tmp_path):
    np.savez_compressed(whole := tmp_path / "whole.npz", format=1, weights=load_weights().array)
    content, refused = whole.read_bytes(), 0
    for place in [*range(300), *range(len(content) - 150, len(content))]:
        damaged = bytearray(content)
        damaged[place] ^= 0x55
        (path := tmp_path / f"{place}.npz").write_bytes(damaged)
        try:
            assert np.array_equal(load_weights(str(path)).array, load_weights().array)
        except PolicyError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize("option", ["policy", "push_policy"])
def test_a_name_that_starts_with_a_tilde_is_just_a_missing_file(option):
    actions = "steps" if option == "policy" else "pushes"
    options = SolveOptions(solver="levin", actions=actions, **{option: "~no-such-user.file"})
    with pytest.raises(PolicyError, match="can't read"):
        solve(generate_level(1), options)
