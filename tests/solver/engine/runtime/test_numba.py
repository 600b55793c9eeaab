"""What engine/runtime assumes of Numba's private interfaces. Run this before allowing a new one."""

import inspect
import pkgutil
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from pushwise.solver.engine.runtime import jit
from pushwise.solver.engine.runtime.instructions.intrinsics import trailing_zeros
from pushwise.solver.engine.runtime.jit import compiled, in_place, kernel

CHANGED = f"Numba {numba.__version__} has changed an interface that engine/runtime relies on"
INTERFACES = {
    "numba.core.registry:CPUDispatcher.__init__": "self py_func locals targetoptions",
    "numba.core.registry:CPUDispatcher.compile": "self sig",
    "numba.core.registry:CPUDispatcher.get_call_template": "self args kws",
    "numba.core.caching:NullCache.load_overload": "self sig target_context",
    "numba.core.caching:NullCache.save_overload": "self sig cres",
    "numba.core.codegen:JITCPUCodegen.magic_tuple": "self",
    "numba.core.codegen:JITCodeLibrary.__init__": "self codegen name",
    "numba.core.codegen:JITCodeLibrary._optimize_final_module": "self",
    "numba.core.codegen:JITCodeLibrary._optimize_functions": "self ll_module",
    "numba.core.compiler:Compiler.__init__": "self typingctx targetctx library",
    "numba.core.compiler:CompileResult._reduce": "self",
    "numba.core.compiler:CompileResult._rebuild": "target_context libdata",
    "numba.core.serialize:dumps": "obj",
}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


@kernel
def lowest_bit(number):
    return trailing_zeros(number)


def lowest_bits(numbers):
    return lowest_bit(numbers[0]), lowest_bit(8), trailing_zeros(np.int64(numbers[0]))


def allocate():
    return len(np.zeros(3))


@pytest.mark.parametrize("name", INTERFACES)
def test_private_functions_keep_their_parameters(name):
    parameters = " ".join(inspect.signature(pkgutil.resolve_name(name)).parameters)
    assert parameters.startswith(INTERFACES[name]), f"{CHANGED}: {name}"


def test_a_kernel_compiles_once_for_all_integers_and_runs_from_python(monkeypatch):
    passes = []
    monkeypatch.setattr(jit, "stop_if_exiting", lambda: passes.append(1))
    assert in_place(lowest_bits)(np.array([20], np.uint8)) == (2, 3, 2), CHANGED
    assert lowest_bit.signatures == [(numba.int64,)], f"{CHANGED}: get_call_template"
    assert passes, f"{CHANGED}: the event numba:run_pass"
    assert lowest_bit(4) == 2


def test_in_place_code_counts_no_references():
    def same(array):
        return array

    for decorator, counts in ((compiled, True), (in_place, False)):
        function = decorator(same)
        function(np.zeros(1))
        code = function.inspect_llvm(function.signatures[0])
        assert ("NRT_" in code) == counts, f"{CHANGED}: the option _nrt"


def test_threads_that_call_at_once_compile_once_and_the_next_process_loads():
    first, second = compiled(allocate), compiled(allocate)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: first(), range(8))) == [3] * 8
    assert first.stats.cache_misses.total() == 1
    assert second() == 3
    assert second.stats.cache_hits, f"{CHANGED}: Dispatcher._cache"
