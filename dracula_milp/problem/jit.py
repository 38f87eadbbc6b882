"""Kernels that run as plain Python until compiling them with numba pays.

A kernel must give the same bits both ways: no fast-math, no integer overflow, and no mixing of
32-bit floats with other numbers unless the conversion is spelled out.
"""

import hashlib
import inspect
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

LARGE_JOB = 20_000  # a call whose first array is this long is compiled at once
PATIENCE_CACHED, PATIENCE_UNCACHED = 0.1, 5.0  # seconds of plain Python before a kernel is compiled

wide = cast(Callable[[Any], int], np.int64)  # a kernel's 64-bit integer; there ``int`` would keep 32 bits

_unregistered: list[Callable[..., Any]] = []
_inlined: set[Callable[..., Any]] = set()
_lock = threading.Lock()


def _renew_lock() -> None:
    """A forked child has none of the threads that may hold it."""
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def inlined(function: Function) -> Function:
    """Mark a function that kernels call."""
    _inlined.add(function)
    _unregistered.append(function)
    return function


def prefetch(array: Any, index: int) -> None:
    """In a compiled kernel, start fetching an element that will be read soon."""


class Kernel:
    """Decorator for a function over arrays and numbers. Compiled, it releases the interpreter lock."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.plain = function
        self._dispatcher: Any = None
        self._compiled = False
        self._plain_seconds = 0.0

    def __call__(self, *arguments: Any) -> Any:
        if self._compiled or _job_size(arguments) >= LARGE_JOB or self._out_of_patience():
            self._compiled = True
            return self._load()(*arguments)
        started = time.thread_time()
        result = self.plain(*arguments)
        self._plain_seconds += time.thread_time() - started
        return result

    def compile_from_now(self) -> None:
        self._compiled = True

    @property
    def cache_state(self) -> bool | None:
        """Whether machine code for this source and processor will load; if not, None where none can be kept."""
        disk = getattr(self._load(), "kernel_cache", None)
        if disk is not None and disk.files.are_ready():
            return True
        return None if disk is None or disk.obstacle else False

    @property
    def cache_trouble(self) -> str | None:
        """A warning for the user, if every process will have to compile this kernel anew."""
        if self._load() is self.plain or self.cache_state is not None:  # the first under NUMBA_DISABLE_JIT
            return None
        disk = self._dispatcher.kernel_cache
        obstacle = "no folder for compiled code can be written to" if disk is None else disk.obstacle
        return f"{obstacle}, so every run compiles anew: set NUMBA_CACHE_DIR to a writable folder with free space"

    def _load(self) -> Any:
        with _lock:
            if self._dispatcher is None:
                # The cache's files are named after this.
                self.plain.__qualname__ = f"{self.plain.__name__}_{_source_digest(self.plain.__module__)}"
                self._dispatcher = _dispatcher(self.plain)
        return self._dispatcher

    def _out_of_patience(self) -> bool:
        return self._plain_seconds > PATIENCE_CACHED and (
            self._plain_seconds > PATIENCE_UNCACHED or bool(self.cache_state)
        )


def _job_size(arguments: Any) -> int:
    """The length of the first array among the arguments."""
    return _job_size(arguments[0]) if isinstance(arguments, tuple) else len(arguments)


@cache
def _source_digest(module_name: str) -> str:
    """Of the compiler, a module's source, and that of all from which it takes inlined functions or named tuples."""
    import llvmlite
    import numba

    compiler = f"{sys.version} {numba.__version__} {llvmlite.__version__} {np.__version__}"
    names, digest = [module_name], hashlib.sha256(compiler.encode())
    for name in names:
        module = sys.modules[name]
        digest.update(inspect.getsource(module).encode())
        for value in list(vars(module).values()):
            is_tuple = isinstance(value, type) and issubclass(value, tuple)
            if (is_tuple or (inspect.isfunction(value) and value in _inlined)) and value.__module__ not in names:
                names.append(value.__module__)
    return digest.hexdigest()[:8]


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import overload

    from dracula_milp.problem.kernel_cache import KernelCache

    _teach_prefetch()
    while _unregistered:
        helper = _unregistered.pop()
        # Without the runtime a call counts no references, which would cost more than most bodies do.
        options: Any = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
        overload(helper, jit_options=options, strict=False)(_implementation_of(helper))
    settings: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    dispatcher: Any = numba.njit(**settings)(function)
    if dispatcher is not function:
        dispatcher.kernel_cache = None
        with suppress(RuntimeError):  # no folder can be written to
            processor = dispatcher.targetctx.codegen().magic_tuple()
            dispatcher._cache = dispatcher.kernel_cache = KernelCache(function, processor)
    return dispatcher


def _implementation_of(helper: Any) -> Callable[..., Any]:
    """Of a ``singledispatch`` helper, only the variant for the class of its first argument is compiled."""
    if not hasattr(helper, "dispatch"):
        return lambda *types, **named: helper
    return lambda *types, **named: helper.dispatch(types[0].instance_class)


@cache
def _teach_prefetch() -> None:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import lower_builtin, type_callable

    type_callable(prefetch)(lambda context: lambda array, index: types.none)

    @lower_builtin(prefetch, types.Array, types.Integer)
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address, word = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, to keep, as data
        return context.get_dummy_value()
