"""The keywords that commands share, and how keywords are spelt as flags."""

import datetime
import functools
import inspect
import os
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, ParamSpec, TypeAlias, TypedDict, TypeVar

from ._inputs import File

# A str may have a suffix or a unit, as on the command line: "1k", "5%", "512M", "25km".
Count: TypeAlias = int | str
Number: TypeAlias = float | str
Names: TypeAlias = str | Sequence[str]
Files: TypeAlias = File | Sequence[File]

# A list repeats its flag, apart from these, which take one value.
COMMA_SEPARATED = {"columns", "carry", "ticker"}

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


class Resources(TypedDict, total=False):
    threads: int
    memory: Count
    tmp: File


class Reported(Resources, total=False):
    stats: File


class Planned(TypedDict, total=False):
    buffer: Count
    plan: str
    evict: Literal["optimal", "lru"]


class Join(Reported, Planned, total=False):
    page_size: Count
    plot: File


class Distances(TypedDict, total=False):
    matrix: File
    tree: File
    clusters: File
    cluster_at: float


class TableReading(TypedDict, total=False):
    sheet: Count
    decimal: Literal[".", ","]
    encoding: str


class TwoTables(TableReading, total=False):
    a_sheet: Count
    b_sheet: Count


def command(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Give a function with `**options: Unpack[T]` the keys of T as its keywords, for help, completion and TypeError."""
    declared = inspect.signature(function)
    *named, options = declared.parameters.values()
    (keys,) = typing.get_args(options.annotation)
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in sorted(keys.__annotations__.items())
    ]
    signature = declared.replace(parameters=named + keywords)

    @functools.wraps(function)
    def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        if unknown := sorted(kwargs.keys() - signature.parameters.keys()):
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}")
        return function(*args, **kwargs)

    checked.__dict__["__signature__"] = signature
    return checked


def flags(options: Mapping[str, object]) -> Iterator[str]:
    """Spell each keyword as `--name=value`, so that no value is taken for a flag. None and False leave it out."""
    for keyword, value in options.items():
        if value is None or value is False:
            continue
        flag = "--" + keyword.removesuffix("_").replace("_", "-")
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            yield f"{flag}={spell(value)}"
        elif keyword == "window":
            yield f"{flag}={lengths(value)}"
        elif keyword.split("_")[-1] in COMMA_SEPARATED:
            yield f"{flag}={','.join(map(spell, value))}"
        else:
            yield from (f"{flag}={spell(item)}" for item in value)


def lengths(window: Iterable[object]) -> str:
    if not isinstance(window, range) or len(window) == 0:
        raise TypeError("window is a number, or a range that is not empty, such as range(24, 97, 8)")
    return f"{window[0]}:{window[-1]}:{window.step}"


def spell(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    return str(value)
