"""Loops that numba compiles once and keeps on disk.

numba's own cache is not used. It misses a change to a callee or a constant in another file,
raises when no folder is writable, and numbers its files through an index on which jobs that start
together can race. Here each file is named after all that went into it, and appears whole.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import EnumMeta
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

_FORMAT = 1


def compiled(function: Function) -> Function:
    """`numba.njit`, with the machine code kept for later processes.

    It is kept in the first of these that can be written: `$NUMBA_CACHE_DIR`, `__pycache__` beside
    the source, `~/.cache/crowdtools`. With none, each process compiles for itself.
    """
    dispatcher = numba.njit(function)
    if is_jitted(dispatcher):  # It is not under NUMBA_DISABLE_JIT.
        dispatcher._cache = _MachineCode(function)
    return cast(Function, dispatcher)


class _MachineCode(NullCache):  # type: ignore[misc]
    """The files of one function, one for each signature and processor."""

    def __init__(self, function: Any) -> None:
        self.function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for path in self._paths(signature, context):
            with suppress(OSError):
                stored = path.read_bytes()
                checksum, payload = stored[:32], stored[32:]
                if hashlib.sha256(payload).digest() == checksum:
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.lifted or result.library.has_dynamic_globals:
            return  # Such code holds addresses that mean nothing in another process.
        payload = dumps(result._reduce())
        for path in self._paths(signature, result.target_context):
            # Process ids repeat between the nodes of a cluster.
            partial = path.with_suffix(f".{uuid.uuid4().hex}")
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                partial.write_bytes(hashlib.sha256(payload).digest() + payload)
                partial.replace(path)
                return
            except OSError:
                with suppress(OSError):
                    partial.unlink()

    def _paths(self, signature: Any, context: Any) -> list[Path]:
        tools = (_FORMAT, sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        target = (signature, context.codegen().magic_tuple())
        recipe = repr((tools, target, list(_ingredients(self.function, set()))))
        digest = hashlib.sha256(recipe.encode()).hexdigest()[:32]
        name = f"{self.function.__name__}-{digest}.compiled"
        return [folder / name for folder in _folders(Path(self.function.__code__.co_filename))]


def _folders(source: Path) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "crowdtools"
    if source.is_file():
        yield source.parent / "__pycache__"
    with suppress(RuntimeError):  # An account with no home.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "crowdtools"


def _ingredients(function: Any, seen: set[Any]) -> Iterator[object]:
    """The code of a function and of all that it calls, with the constants that numba freezes."""
    if function in seen:
        return
    seen.add(function)
    yield function.__module__, function.__qualname__, function.__defaults__
    names: list[str] = []
    blocks = [function.__code__]
    for block in blocks:
        blocks += [inner for inner in block.co_consts if isinstance(inner, CodeType)]
        literals = [value for value in block.co_consts if not isinstance(value, CodeType)]
        yield block.co_code, block.co_names, block.co_varnames, literals
        names += block.co_names
    values = [function.__globals__[name] for name in names if name in function.__globals__]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    modules = {"numpy", "numba", "math"}  # Their versions stand for them.
    for value in values:
        if is_jitted(value):
            yield from _ingredients(value.py_func, seen)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if value.__name__ not in modules:
                modules.add(value.__name__)
                values += [vars(value)[name] for name in names if name in vars(value)]
        else:
            yield _frozen(value)


def _frozen(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return type(value), [_frozen(item) for item in value]
    if isinstance(value, EnumMeta):
        return list(value.__members__.items())
    if callable(value):
        return getattr(value, "__name__", None), getattr(value, "_fields", None)
    return value
