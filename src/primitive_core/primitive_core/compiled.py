"""Compiling hot loops with Numba. This is the only module that imports it.

`kernel` adds three things to `numba.njit(cache=True)`:

- Numba is imported at the first call, so a node that calls no kernel does not pay for it.
- A kernel may call the project's plain functions, which are compiled with it.
- The cache cannot go stale. Numba watches only the kernel's own file, yet compiles in the callees
  and constants of other files. Here a digest of those is part of the cached file's name.
"""

from __future__ import annotations

import functools
import hashlib
import importlib
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeVar, cast, overload

import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(**options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Decorate a function, to compile it at its first call. It must not call itself.

    Args:
        function: The function, where the decorator is used without arguments.
        options: Options of `numba.njit`, such as `nogil` and `fastmath`.
    """
    return _Kernel(function, options) if function else lambda plain: _Kernel(plain, options)


def start_numba() -> None:
    """Do now what the first call of any kernel does: import Numba, and fill its tables."""
    _numba().core.registry.cpu_target.target_context.refresh()


class _Linked(NamedTuple):
    """A value as Numba should see it, and what identifies it in the cache."""

    value: Any
    digest: bytes


class _Kernel:
    def __init__(self, function: FunctionType, options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.linked.value(*arguments, **keywords)

    @functools.cached_property
    def linked(self) -> _Linked:
        function, digest = _link(self._function, repr(self._options))
        return _Linked(_numba().njit(cache=True, **self._options)(function), digest)


@functools.cache
def _numba() -> ModuleType:
    """Numba fails to import beside a `coverage` older than 7.6, such as Ubuntu 24.04's."""
    if "numba" not in sys.modules:
        coverage = sys.modules.get("coverage")
        sys.modules["coverage"] = cast(ModuleType, None)  # as if it were not installed
        try:
            importlib.import_module("numba")
        finally:
            del sys.modules["coverage"]
            if coverage:
                sys.modules["coverage"] = coverage
    return sys.modules["numba"]


def _link(function: FunctionType, salt: str = "") -> _Linked:
    """A copy of the function whose callees are compiled, and whose name ends in its digest."""
    codes = list(_nested(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    package = function.__module__.partition(".")[0]
    scope, used = _link_names(function.__globals__, names, package)
    digest = hashlib.sha256(used + repr((salt, names, function.__defaults__)).encode())
    for code in codes:
        digest.update(code.co_code + b"".join(map(_constant, code.co_consts)))
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
    copy.__qualname__ = f"{function.__qualname__}_{digest.hexdigest()[:12]}"
    return _Linked(copy, digest.digest())


def _link_names(scope: dict[str, Any], names: list[str], package: str) -> _Linked:
    """A copy of a module's globals, in which these names are linked."""
    linked, digest = dict(scope), b""
    for name in names:
        value = scope.get(name)
        if isinstance(value, _Kernel):
            linked[name], part = value.linked
        elif isinstance(value, FunctionType) and _is_ours(value.__module__, package):
            linked[name], part = _callee(value)
        elif isinstance(value, ModuleType) and _is_ours(value.__name__, package):
            others = [other for other in names if other != name]
            members, part = _link_names(vars(value), others, package)
            linked[name] = ModuleType(value.__name__)
            vars(linked[name]).update(members)
        else:
            part = _constant(value)
        digest += part
    return _Linked(linked, digest)


@functools.cache
def _callee(function: FunctionType) -> _Linked:
    copy, digest = _link(function)
    return _Linked(_numba().extending.register_jitable(copy), digest)


def _is_ours(module: str, package: str) -> bool:
    return module.startswith("primitive") or module.partition(".")[0] == package


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _constant(value: object) -> bytes:
    if isinstance(value, np.ndarray):
        return repr((value.shape, value.dtype.str)).encode() + value.tobytes()
    if isinstance(value, tuple):
        return b"(" + b",".join(map(_constant, value)) + b")"
    return repr(value).encode() if isinstance(value, int | float | str | np.generic) else b""
