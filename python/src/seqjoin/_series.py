"""The commands for time series."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Literal, TypeAlias, TypedDict, Unpack

import pandas as pd

from ._call import calling
from ._flags import Count, Distances, Join, Names, TwoTables, command
from ._inputs import File, Table

Time: TypeAlias = str | datetime.date
Duration: TypeAlias = str | datetime.timedelta
Predictor: TypeAlias = Literal["auto", "mr", "sorted"]


class SeriesReading(TypedDict, total=False):
    column: Names
    ticker: Names
    rows: bool
    dates: Literal["dmy", "mdy"]
    zone: str


class SeriesInputs(SeriesReading, total=False):
    a_column: Names
    b_column: Names
    a_ticker: Names
    b_ticker: Names
    a_zone: str
    b_zone: str
    missing: Literal["gap", "drop"]
    returns: bool
    calendar: Literal["common", "shared", "fill"]
    every: Duration
    take: Literal["last", "first", "mean", "sum", "min", "max"]
    empty: Literal["skip", "gap", "fill"]
    break_: Duration
    from_: Time
    to: Time


class Measuring(SeriesInputs, TwoTables, Join, total=False):
    metric: Literal["znorm", "l2", "l1", "linf", "dtw", "dtw-raw"]
    band: Count
    together: bool
    predictor: Predictor


class Pairing(Measuring, total=False):
    exclude: Count
    max_lag: Duration | int


class SeriesOptions(Pairing, total=False):
    window: Count
    eps: float
    corr: float
    top: Count
    per_pair: bool
    pairs: bool


class ProfileOptions(Pairing, total=False):
    window: Count | range
    knn: Count
    past: bool
    discords: Count
    within: Literal["same", "other"]
    warm_up: Count
    min_deviation: float


class CorrelateOptions(SeriesInputs, TwoTables, Join, Distances, total=False):
    window: Count
    sign: Literal["positive", "negative", "both"]
    lags: Count
    top: Count
    corr: float
    all: bool
    min_overlap: Count


class AnalogOptions(Measuring, total=False):
    window: Count
    as_of: Time | int
    horizon: Count
    knn: Count
    summary: File


class MotifOptions(Measuring, total=False):
    window: Count | range
    top: Count
    radius: float


def join_series(name: str, a: Table, b: Table | None, options: Mapping[str, object]) -> pd.DataFrame:
    sides = {"a": a} if b is None else {"a": a, "b": b}
    with calling(name, options) as call:
        frame = call.frame([call.series(table, side) for side, table in sides.items()])
    # The command gives times in UTC. Those of frames go back into their own zone, or into none, so that they index the frames.
    zones = {zone for table in sides.values() for zone in zones_of(table)}
    if len(zones) == 1 and not any(options.get(keyword) for keyword in ("zone", "a_zone", "b_zone")):
        (zone,) = zones
        for column in frame.select_dtypes("datetimetz"):
            frame[column] = frame[column].dt.tz_convert(zone)
    return frame


def zones_of(table: object) -> Iterator[datetime.tzinfo | None]:
    """Yield the zone of each index or column of times, or None if it has none. Any other input counts as UTC."""
    if isinstance(table, Mapping):
        for column in table.values():
            if isinstance(column, pd.Series | pd.Index):
                yield from zones_of(pd.Series(column))
    elif isinstance(table, pd.DataFrame | pd.Series):
        levels = table.index.dtypes if isinstance(table.index, pd.MultiIndex) else [table.index.dtype]
        for dtype in {*levels, *(table.dtypes if isinstance(table, pd.DataFrame) else [table.dtype])}:
            if pd.api.types.is_datetime64_any_dtype(dtype) or isinstance(dtype, pd.PeriodDtype):
                yield getattr(dtype, "tz", None)
    else:
        yield datetime.UTC


@command
def series(a: Table, b: Table | None = None, **options: Unpack[SeriesOptions]) -> pd.DataFrame:
    """Find the windows of `window` values that are alike, between two sets of series or within one.

    An input is a path, a frame with a column for each series or with a column of tickers, a dict of series, or an
    array. Give one of `top` (10), `corr` and `eps`. `returns` compares log returns, and `max_lag=0` the same dates.

    Returns `a a_start b b_start distance` under `top` or `pairs`, and else the regions that such pairs form.
    The correlation and the times follow where they apply.
    """
    return join_series("series", a, b, options)


@command
def profile(a: Table, b: Table | None = None, **options: Unpack[ProfileOptions]) -> pd.DataFrame:
    """Find the nearest neighbour of every window of `a`, in `b` or in `a` itself: the matrix profile.

    Inputs are as for `series`. `knn` gives more neighbours, and `past` only earlier ones. `discords=N` keeps the N
    windows whose neighbours are furthest, and then `window` may be a range.

    Returns `a a_start b b_start distance`, with the correlation and the times where they apply.
    """
    return join_series("profile", a, b, options)


@command
def correlate(a: Table, b: Table | None = None, **options: Unpack[CorrelateOptions]) -> pd.DataFrame:
    """Find which series move together or against each other, and which leads.

    Inputs are as for `series`. Pairs are ranked by their mean correlation over all windows of `window` values, or
    without it over all times. Give one of `top` (10), `corr` and `all`. `lags=N` tries shifts of up to N times, and
    `sign` ranks by the negative or the size. `matrix`, `tree`, `clusters` and `plot` name files to write.

    Returns `a b lag windows mean min max last`, best first.
    """
    return join_series("correlate", a, b, options)


@command
def analogs(a: Table, b: Table | None = None, **options: Unpack[AnalogOptions]) -> pd.DataFrame:
    """Find the earlier times that were like each series's last `window` values, and what came next.

    Inputs are as for `series`; the analogs come from `b` if it is given. Nothing later than `as_of` is used.

    Returns the `knn` (10) nearest for each series, with the columns of `profile`, and `rank b_last b_after change`
    for the value `horizon` (20) rows later.
    """
    return join_series("analogs", a, b, options)


@command
def motifs(a: Table, **options: Unpack[MotifOptions]) -> pd.DataFrame:
    """Find the `top` (3) patterns of `window` values that recur, each with all its occurrences.

    The input is as for `series`, and `window` may be a range. An occurrence lies within `radius` (2) times the
    distance of the motif's closest pair.

    Returns `motif window series start distance`, with the correlation and the time where they apply.
    """
    return join_series("motifs", a, None, options)
