"""The commands for graphs of pages, indexes, shards and pictures."""

from pathlib import Path
from typing import Literal, Unpack, cast

import pandas as pd

from ._call import calling
from ._flags import Count, Distances, Join, Planned, Reported, Resources, TableReading, TwoTables, command
from ._genomes import VariantFiles
from ._inputs import File, Records, Table, path_of
from ._places import PlaceReading, ThirdLayer, TwoLayers
from ._series import SeriesInputs, SeriesReading, Time


class ScheduleOptions(Reported, Planned, total=False):
    sizes: File
    compare: bool
    plot: File


class IndexOptions(Reported, TableReading, SeriesReading, PlaceReading, total=False):
    rename: bool


class MergeOptions(Join, Distances, VariantFiles, total=False):
    core: File
    full: File
    summary: File


class PlotOptions(Resources, Planned, TwoTables, SeriesInputs, TwoLayers, ThirdLayer, total=False):
    window: Count
    profile: bool
    discords: bool
    per_pair: bool
    together: bool
    as_of: Time | int
    horizon: Count
    rename: bool
    sizes: File


@command
def schedule(graph: File | pd.DataFrame, **options: Unpack[ScheduleOptions]) -> pd.DataFrame:
    """Say which page to load and drop when, to join every edge of a graph while holding `buffer` pages.

    The graph is a path, or a frame with a row for each edge: a page of R, and a page of S.

    Returns `action side page` for each step; with `compare`, `plan reads seeks seconds` for each plan.
    """
    with calling("schedule", options) as call:
        if not isinstance(graph, pd.DataFrame):
            return call.frame([path_of(graph)])
        path = call.new_file("graph", ".tsv")
        graph.to_csv(path, sep="\t", header=False, index=False)
        return call.frame([path])


@command
def index(
    kind: Literal["dna", "protein", "series", "points", "shapes"],
    source: Records | Table,
    output: File,
    **options: Unpack[IndexOptions],
) -> Path:
    """Read an input once and store it at `output`, which then stands in for it in any join of its kind.

    Returns that path.
    """
    with calling("index", options) as call:
        if kind in ("dna", "protein"):
            path = call.records(cast(Records, source), "a")
        else:
            path = call.series(source, "a") if kind == "series" else call.table(source, "a")
        return call.write([kind, path], output)


@command
def info(file: File, **options: Unpack[Reported]) -> pd.DataFrame:
    """Describe an index or a shard's partial result, and verify its checksums.

    Returns `key value`, both as text.
    """
    with calling("info", options) as call:
        lines = call.write([path_of(file)], call.folder / "info.tsv").read_text("utf-8", "backslashreplace").splitlines()
    header, *rows = (line.split("\t", 1) for line in lines)
    return pd.DataFrame(rows, columns=header)


@command
def merge(*parts: File, **options: Unpack[MergeOptions]) -> pd.DataFrame:
    """Put together the partial results that the command wrote with `--shard`, in any order.

    Returns what their join returns.
    """
    with calling("merge", options) as call:
        return call.frame([path_of(part) for part in parts])


@command
def plot(result: File, *inputs: File, output: File, **options: Unpack[PlotOptions]) -> Path:
    """Draw a result that the command saved as PAF or TSV, with its inputs, as `output`: .png, .svg or .html.

    To draw a join as it runs, give that function `plot=` instead. Returns the picture's path.
    """
    with calling("plot", options) as call:
        return call.write([path_of(file) for file in (result, *inputs)], output)
