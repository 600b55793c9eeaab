"""How the engine is compiled: three decorators, and `prepare` to wait for them.

With NUMBA_DISABLE_JIT=1 nothing is compiled, and the same functions run as plain Python.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba.core import config, event, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral

from .cache import MachineCodeCache
from .interpreter import interpreted, is_interpreting
from .warm_up import prepare, stop_if_exiting

__all__ = ["compiled", "in_place", "kernel", "prepare"]

Function = TypeVar("Function", bound=Callable[..., Any])

_OBJECTS_PER_COLLECTION = 50_000
_functions: list["_Compiled"] = []


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return function if config.DISABLE_JIT else cast(Function, _Compiled(function))


def in_place(function: Function) -> Function:
    """As `compiled`, for code that allocates no arrays. Without reference counts it is faster."""
    if config.DISABLE_JIT:
        return cast(Function, interpreted(function))
    return cast(Function, _Compiled(function, _nrt=False))


def kernel(function: Function) -> Function:
    """As `in_place`, for a function that compiled code calls; it returns no arrays.

    Called from Python, as in a test, it runs as plain Python.
    """
    if config.DISABLE_JIT:
        return cast(Function, interpreted(function))
    return cast(
        Function, _Kernel(function, _nrt=False, no_cpython_wrapper=True, error_model="numpy")
    )


def share_ready() -> float:
    """How many of the functions imported so far are compiled or loaded, from 0 to 1."""
    return sum(bool(function.signatures) for function in _functions) / max(len(_functions), 1)


class _LinkOnly(JITCodeLibrary):
    """Code that is optimised, and made machine code, only as part of a function that Python calls.

    Numba would do both for a kernel and all that it calls, and again at each caller above it.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for function in _definitions(self._shared_module):
            # A callee's private copy of a kernel has lost arguments, so it must stay private.
            if function.linkage.name != "internal":
                function.linkage = "linkonce_odr"
        for function in _definitions(self._final_module):
            function.linkage = "available_externally"


def _definitions(module: Any) -> Iterator[Any]:
    return (function for function in module.functions if not function.is_declaration)


class _KernelCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        library = _LinkOnly(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


class _WholeProgram(JITCodeLibrary):
    """With its kernels private, so that LLVM may drop the arrays that they are passed in vain."""

    def _optimize_functions(self, module: Any) -> None:
        """Leaves Numba's passes out: those over the whole program do the same."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        for function in _definitions(self._final_module):
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _EntryCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        library = _WholeProgram(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


class _Compiled(CPUDispatcher):
    _pipeline: Any = _EntryCompiler

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        options |= {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}
        super().__init__(function, targetoptions=options, pipeline_class=self._pipeline)
        self._cache = MachineCodeCache(function, options)
        _functions.append(self)

    def compile(self, sig: tuple[Any, ...]) -> Any:
        # Always in this order, so that threads can't hold one lock each.
        with global_compiler_lock:
            if sig in self.overloads:
                return self.overloads[sig].entry_point
            with self._cache.turn_to_compile(sig), _rare_collections():
                return super().compile(sig)

    def _compile_for_args(self, *args: Any, **keywords: Any) -> Any:
        if is_interpreting():
            return self.py_func
        return super()._compile_for_args(*args, **keywords)

    def get_call_template(self, args: Any, keywords: Any) -> Any:
        # Numba would compile it again for each width of integer and each constant passed to it.
        return super().get_call_template([_widest(kind) for kind in args], keywords)


class _Kernel(_Compiled):
    """It has no entry from Python, which would take as long to compile as most kernels do."""

    _pipeline = _KernelCompiler

    def __call__(self, *args: object) -> Any:
        return interpreted(self.py_func)(*args)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Compiling makes millions of objects that live on, and the collector would keep at them."""
    usual = gc.get_threshold()[0]  # The window sets the later ones meanwhile.
    gc.set_threshold(usual and _OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(usual)


def _widest(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) else unliteral(kind)


class _BetweenPasses(event.Listener):
    def on_start(self, _: object) -> None:
        stop_if_exiting()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:run_pass", _BetweenPasses())
