"""The commands for points and shapes."""

from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict, Unpack

import pandas as pd

from ._call import calling
from ._flags import Count, Join, Names, Number, TwoTables, command
from ._inputs import Table


class PlaceReading(TypedDict, total=False):
    columns: Names
    layer: str
    id: str
    carry: Names


class TwoLayers(PlaceReading, total=False):
    a_columns: Names
    b_columns: Names
    a_layer: str
    b_layer: str
    a_id: str
    b_id: str
    a_carry: Names
    b_carry: Names


class ThirdLayer(TypedDict, total=False):
    c_columns: Names
    c_layer: str
    c_sheet: Count
    c_id: str
    c_carry: Names


class PlaceJoin(TwoLayers, TwoTables, Join, total=False):
    eps: Number
    knn: Count
    left: bool
    ignore_crs: bool
    method: str


class PointOptions(PlaceJoin, total=False):
    metric: Literal["l2", "l1", "linf", "cosine"]


class ShapeOptions(PlaceJoin, ThirdLayer, total=False):
    predicate: Literal["intersects", "within", "contains", "covers", "covered-by", "touches"]
    unit: Literal["m", "km", "mi", "ft", "nmi"]
    distance: bool


def join_places(name: str, tables: Sequence[Table | None], options: Mapping[str, object]) -> pd.DataFrame:
    sides = {side: table for side, table in zip("abc", tables, strict=False) if table is not None}
    with calling(name, options) as call:
        frame = call.frame([call.table(table, side) for side, table in sides.items()])
    for column in frame.columns:
        side, _, carried = column.partition("_")
        if side in ("a", "b", "c"):
            source = carried or options.get(f"{side}_id") or options.get("id")
            frame[column] = with_type_of(frame[column], sides.get(side, sides["a"]), source)
    return frame


def with_type_of(cells: pd.Series, table: Table, column: object) -> pd.Series:
    """The command gives ids and carried cells as text. Those from a frame's numbers become numbers again, to merge with it."""
    if not isinstance(table, pd.DataFrame) or not isinstance(column, str):
        return cells
    if column in table.columns:
        kind = table[column].dtype.kind
    elif column in table.index.names:
        kind = table.index.get_level_values(column).dtype.kind
    else:
        return cells
    if kind not in "iuf":
        return cells
    numbers = cells.astype("string").replace("", None)
    return numbers.astype("Float64").astype(float) if kind == "f" else numbers.astype("UInt64" if kind == "u" else "Int64")


@command
def points(a: Table, b: Table | None = None, **options: Unpack[PointOptions]) -> pd.DataFrame:
    """Find all pairs of points or vectors within `eps`, or the `knn` nearest of each, between two sets or within one.

    An input is a path, a frame, a dict of columns, or an array with a row for each point. The coordinates are
    longitude and latitude where columns are named so, else `columns`, else all numeric ones. A unit, as in
    `eps="25km"`, means great-circle distance.

    Returns `a b distance`, with positions of rows, as for `iloc`, or with the values of the column `id`.
    `carry` appends other columns, and `left` the rows of `a` that have no partner.
    """
    return join_places("points", [a, b], options)


@command
def shapes(a: Table, b: Table | None = None, c: Table | None = None, **options: Unpack[ShapeOptions]) -> pd.DataFrame:
    """Find the shapes that meet, or lie within `eps`, or the `knn` nearest of each.

    An input is a path, a GeoDataFrame, or a frame with WKT, WKB or points. `predicate` reads as "a within b".
    Coordinates are planar, unless `eps` has a unit or `unit` is given.

    Returns `a b`, and `distance` under `knn` or `distance`. Three inputs give `a b c`, where a meets b and b meets c.
    `id`, `carry` and `left` are as for `points`.
    """
    if b is None and c is not None:
        raise TypeError("shapes() takes c only with b")
    return join_places("shapes", [a, b, c], options)
