"""Write what is in memory as files that the command reads: Parquet, NumPy arrays and FASTA."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike


class ArrowTable(Protocol):
    """A table of pyarrow, polars, DuckDB or any other library with Arrow's C interface."""

    def __arrow_c_stream__(self) -> object: ...


File: TypeAlias = str | os.PathLike[str]
Letters: TypeAlias = str | bytes
Records: TypeAlias = File | Mapping[str, Letters]
Genomes: TypeAlias = File | Sequence[File] | Mapping[str, Letters | Mapping[str, Letters]]
Table: TypeAlias = File | pd.DataFrame | ArrowTable | Mapping[str, ArrayLike] | ArrayLike

# What some file system refuses in a name, or what would hide the file.
NO_FILE_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.|^$|^.{200}' if os.name == "nt" else r"[\x00/]|^\.|^$|^.{200}")


def path_of(file: File) -> str:
    path = os.path.expanduser(os.fsdecode(file))
    return os.path.join(os.curdir, path) if path == "-" else path  # which would be standard input


class Staging:
    """Turns the inputs of one call into paths. `name` is what results and messages call an input that has no name."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.count = folder, 0

    def new_file(self, name: str, suffix: str) -> str:
        """Each file has a folder of its own, since two may have one name."""
        self.count += 1
        folder = self.folder / str(self.count)
        folder.mkdir()
        return str(folder / (name + suffix))

    def without_folders(self, text: str) -> str:
        return re.sub(re.escape(f"{self.folder}{os.sep}") + r"\d+" + re.escape(os.sep), "", text)

    def records(self, records: Records, name: str) -> str:
        if isinstance(records, str | os.PathLike):
            return path_of(records)
        if not isinstance(records, Mapping):
            raise TypeError(f"{name} is a {type(records).__name__}; give a path, or a dict of names and letters")
        return self.fasta(records, name)

    def genomes(self, genomes: Genomes) -> list[str]:
        if isinstance(genomes, str | os.PathLike):
            return [path_of(genomes)]
        if not isinstance(genomes, Mapping):
            return [path_of(genome) for genome in genomes]
        paths = []
        for name, genome in genomes.items():
            if NO_FILE_NAME.search(str(name)):
                raise ValueError(f"the genome {name!r} needs a name that a file could have")
            paths.append(self.fasta(genome if isinstance(genome, Mapping) else {"sequence": genome}, str(name)))
        return paths

    def fasta(self, records: Mapping[str, Letters], name: str) -> str:
        path = self.new_file(name, ".fa")
        with open(path, "wb") as out:
            for record, letters in records.items():
                if not re.fullmatch(r"\S+", str(record)):
                    raise ValueError(f"the record {record!r} of {name} needs a name without blanks")
                if not isinstance(letters, str | bytes):
                    raise TypeError(f"the record {record!r} of {name} is a {type(letters).__name__}; give its letters as a str")
                data = letters.encode() if isinstance(letters, str) else letters
                if any(mark in data for mark in (b">", b";", b"#")):  # FASTA would start a record or a comment there
                    raise ValueError(f"the record {record!r} of {name} holds >, ; or #; give its letters alone")
                out.writelines([f">{record}\n".encode(), data, b"\n"])
        return path

    def series(self, table: Table, name: str) -> str:
        """The command names a lone series by its file, so that takes the name of its column."""
        if isinstance(table, Mapping) and not are_columns(table.values()):
            table = stacked(table)
        elif isinstance(table, Mapping):
            table = pd.DataFrame(dict(table))
        elif isinstance(table, pd.Series):
            table = table.to_frame(name if table.name is None else table.name)
        if isinstance(table, pd.DataFrame) and table.shape[1] == 1 and not NO_FILE_NAME.search(str(table.columns[0])):
            name = str(table.columns[0])
        return self.table(table, name)

    def table(self, table: Table, name: str) -> str:
        if isinstance(table, str | os.PathLike):
            return path_of(table)
        if isinstance(table, Mapping):
            table = pd.DataFrame(dict(table))
        elif isinstance(table, pd.Series):
            table = table.to_frame()
        if not isinstance(table, pd.DataFrame) and not is_arrow_table(table):
            return self.array(table, name)
        # The file is read once and at once, so nothing is gained by making it small.
        plain: dict[str, Any] = {"compression": None, "use_dictionary": False, "write_statistics": False}
        path = self.new_file(name, ".parquet")
        if isinstance(table, pd.DataFrame):
            table.to_parquet(path, **plain)  # GeoPandas has its own, which keeps the geometry
        else:
            # polars would stream its strings as views, which an older pyarrow cannot write.
            pq.write_table(pa.table(table.to_arrow() if hasattr(table, "to_arrow") else table), path, **plain)
        return path

    def array(self, values: object, name: str) -> str:
        array = np.asanyarray(values)
        if array.ndim == 0 or array.dtype.kind not in "biufO":
            raise TypeError(f"{name} holds no numbers; give a path, a data frame, an array or a dict of columns")
        if array.dtype.kind in "bO" or np.ma.isMaskedArray(array):
            array = np.ma.filled(array.astype(np.float64), np.nan)
        path = self.new_file(name, ".npy")
        np.save(path, np.ascontiguousarray(array), allow_pickle=False)
        return path


def is_arrow_table(table: object) -> bool:
    """A single column of polars or pyarrow has the same interface, and is an array."""
    return hasattr(table, "__arrow_c_stream__") and not hasattr(table, "dtype") and not isinstance(table, pa.ChunkedArray)


def are_columns(columns: Iterable[ArrayLike]) -> bool:
    """Tell whether series fit into one table without padding, which would count as missing values."""
    indexes = [column.index if isinstance(column, pd.Series) else pd.RangeIndex(np.size(column)) for column in columns]
    return all(index.equals(indexes[0]) for index in indexes)


def stacked(columns: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """Return series of their own lengths or times as one long table."""
    parts = []
    for name, column in columns.items():
        part = pd.DataFrame({"ticker": str(name), "value": pd.Series(column).to_numpy(np.float64, na_value=np.nan)})
        if isinstance(column, pd.Series) and not pd.api.types.is_numeric_dtype(column.index):
            part.insert(0, "time", column.index)
        parts.append(part)
    if len({tuple(part.columns) for part in parts}) > 1:
        raise ValueError("some of the series have times and some have none; give all of them an index of times, or none")
    return pd.concat(parts, ignore_index=True)
