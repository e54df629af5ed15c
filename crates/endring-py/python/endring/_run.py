"""From a request to its result: one at a time, or a batch in parallel."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from itertools import islice
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar, cast, overload

from . import _native
from ._errors import InputError, LimitError

R = TypeVar("R")
Data = dict[str, Any]

#: The most items of a batch that are read ahead, and answered together.
_WINDOW = 1024


class Options(TypedDict, total=False):
    """The keywords that every function takes."""

    #: The number of threads. The default is all cores, and the result does not depend on it.
    threads: int | None
    #: The seed of all random choices. Without one, probable tests take fresh keys.
    seed: int | None
    #: Work that needs more memory is refused: bytes, or a size such as "8G".
    max_memory: int | str | None
    #: Called on the caller's thread with the name of a phase, its steps done, and their total.
    progress: Callable[[str, int, int], object] | None


class _Request(NamedTuple):
    command: str
    arguments: Data
    finish: Callable[[Data], Any]


_deferring: ContextVar[bool] = ContextVar("deferring", default=False)


def _check_options(names: Iterable[str]) -> None:
    for name in names:
        if name not in Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {name!r}")


def _answers(requests: list[tuple[str, Data]], options: Options) -> list[Data | Exception]:
    _check_options(options)
    return _native.run(requests, **options)


def ask(command: str, arguments: Data, options: Options) -> Data:
    """The answer of the library's `command`."""
    (answer,) = _answers([(command, arguments)], options)
    if isinstance(answer, Exception):
        raise answer
    return answer


def call(command: str, arguments: Data, finish: Callable[[Data], R], options: Options) -> R:
    """The result of a public function. In a batch it is the request, to be answered with others."""
    if _deferring.get():
        return cast("R", _Request(command, arguments, finish))
    return finish(ask(command, arguments, options))


@overload
def batch(
    function: Callable[..., R],
    items: Iterable[Any],
    *,
    errors: Literal["raise"] = ...,
    **keywords: Any,
) -> Iterator[R]: ...
@overload
def batch(
    function: Callable[..., R], items: Iterable[Any], *, errors: Literal["return"], **keywords: Any
) -> Iterator[R | Exception]: ...
def batch(
    function: Callable[..., R], items: Iterable[Any], *, errors: str = "raise", **keywords: Any
) -> Iterator[R | Exception]:
    """Answer `function` for each item, in parallel, and yield the results in order.

    The items are read as they are needed, so they may be endless. An item is the function's one
    argument; or a pair, for a function of two curves; or a mapping of its keywords, such as a line
    of JSON or CSV, whose `label` is kept and whose `ainvs` is the curve. The `keywords` go to every
    call. With ``errors="return"`` a bad item yields its exception, and stops no other.

    >>> from endring import batch, endomorphism_ring
    >>> [ring.discriminant for ring in batch(endomorphism_ring, [[0, 1], [1, 0], [1, 1]])]
    [-3, -4, 0]
    >>> rows = [{"label": "27a", "field": "a^2 - a + 1", "ainvs": "[0, 0, 1, 0, -7]"}]
    >>> [(ring.label, ring.rational) for ring in batch(endomorphism_ring, rows)]
    [('27a', True)]
    """
    if errors not in ("raise", "return"):
        raise InputError('errors must be "raise" or "return"')
    if not getattr(function, "__module__", "").startswith("endring._commands"):
        raise InputError("a batch takes one of endring's own functions")
    parameters = inspect.signature(function).parameters.values()
    required = {p.name: p.default is p.empty for p in parameters if p.kind is not p.VAR_KEYWORD}
    _check_options(keywords.keys() - required.keys())
    return _stream(function, required, iter(items), errors == "raise", keywords)


def _stream(
    function: Callable[..., R],
    required: dict[str, bool],
    items: Iterator[Any],
    raises: bool,
    keywords: Data,
) -> Iterator[R | Exception]:
    options = cast("Options", {k: keywords[k] for k in keywords.keys() & Options.__optional_keys__})
    # The first results come soon, even if the items are slow to arrive.
    size = 1
    while window := list(islice(items, size)):
        size = min(4 * size, _WINDOW)
        prepared = [_prepare(function, required, item, keywords) for item in window]
        requests = [request for request in prepared if isinstance(request, _Request)]
        answers = iter(_answers([(r.command, r.arguments) for r in requests], options))
        for item, request in zip(window, prepared, strict=True):
            result = next(answers) if isinstance(request, _Request) else request
            if isinstance(request, _Request) and not isinstance(result, Exception):
                if isinstance(item, Mapping) and "label" in item:
                    result["label"] = item["label"]
                yield request.finish(result)
            elif raises:
                raise cast("Exception", result)
            else:
                yield cast("Exception", result)


def _prepare(
    function: Callable[..., Any], required: dict[str, bool], item: Any, keywords: Data
) -> _Request | Exception:
    """The request for one item. `required` tells of each parameter whether it must be given."""
    arguments: tuple[Any, ...] = (item,)
    try:
        if isinstance(item, Mapping):
            given = {"curve" if k == "ainvs" else k: v for k, v in item.items() if v != ""}
            given.pop("label", None)
            if unknown := given.keys() - required.keys():
                raise InputError(f"{function.__name__} takes no {', '.join(map(str, unknown))}")
            arguments, keywords = (), keywords | given
            if missing := [name for name in required if required[name] and name not in keywords]:
                raise InputError(f"{function.__name__} needs {', '.join(missing)}")
        elif "second" in required:
            if not isinstance(item, (tuple, list)) or len(item) != 2:
                raise InputError(f"an item for {function.__name__} is a pair of curves")
            arguments = tuple(item)
        token = _deferring.set(True)
        try:
            return cast("_Request", function(*arguments, **keywords))
        finally:
            _deferring.reset(token)
    except (ValueError, LimitError) as error:
        return error
