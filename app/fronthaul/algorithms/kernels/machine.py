"""Machine operations that numba has no function for."""

import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_INT, _LONG = ir.IntType(32), ir.IntType(64)


def _monotonic_ns(_typing: Any) -> Any:
    """Read CLOCK_MONOTONIC, so that a kernel keeps its deadline without taking the GIL."""

    def generate(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        timespec = cgutils.alloca_once(builder, _LONG, size=2)
        signature = ir.FunctionType(_INT, [_INT, timespec.type])
        clock_gettime = cgutils.get_or_insert_function(builder.module, signature, "clock_gettime")
        builder.call(clock_gettime, [_INT(time.CLOCK_MONOTONIC), timespec])
        seconds, nanoseconds = (builder.load(builder.gep(timespec, [_INT(field)])) for field in (0, 1))
        return builder.add(builder.mul(seconds, _LONG(10**9)), nanoseconds)

    return types.int64(), generate


def _lowest_bit(_typing: Any, _word: Any) -> Any:
    """Return the index of the lowest set bit of a word that is not 0."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


def _move(_typing: Any, array: Any, _source: Any, _target: Any, _count: Any) -> Any:
    """Move a stretch of an array of int64 within it. It may overlap its new place."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        source, target = (builder.gep(data, [place]) for place in arguments[1:3])
        cgutils.raw_memmove(builder, target, source, arguments[3], 8)
        return context.get_dummy_value()

    return (types.void(array, *[types.int64] * 3), generate) if array == types.int64[::1] else None


monotonic_ns: Any = intrinsic(_monotonic_ns)
lowest_bit: Any = intrinsic(_lowest_bit)
move: Any = intrinsic(_move)
