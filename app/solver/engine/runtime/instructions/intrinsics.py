"""Single instructions for compiled code, each with its twin in plain Python."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.extending import _Intrinsic

_WORD = (1 << 64) - 1


class _Operation(_Intrinsic):  # type: ignore[misc]
    in_python: Callable[..., Any]

    def __call__(self, *arguments: Any) -> Any:
        return self.in_python(*arguments)


def operation(in_python: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """As Numba's `intrinsic`, with what to do in its place when the caller is not compiled."""

    def register(definition: Callable[..., Any]) -> Any:
        defined = _Operation(definition.__name__, definition)
        defined.in_python = in_python
        defined._register()
        return defined

    return register


def _on_words(count: int, instruction: Callable[..., Any]) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instruction(builder, *arguments)

    return types.int64(*[types.int64] * count), generate


@operation(lambda number: (number + (1 << 63) & _WORD) - (1 << 63))
def wrapped(_: Any, number: Any) -> Any:
    """Marks a result that may overflow: it keeps 64 bits, with a sign. Compiled, this is free."""
    return _on_words(1, lambda builder, word: word)


@operation(lambda word: int(word & -word).bit_length() - 1 if word else 64)
def trailing_zeros(_: Any, word: Any) -> Any:
    return _on_words(1, lambda builder, word: builder.cttz(word, cgutils.false_bit))


@operation(lambda array, row: None)
def prefetch(_: Any, array: Any, row: Any) -> Any:
    """Start to bring a row into the cache. One beyond the array's end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        parts = context.make_array(signature.args[0])(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(parts.strides, 0))
        address = builder.gep(builder.bitcast(parts.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        read, keep, data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, read, keep, data])

    return types.none(array, types.int64), generate
