"""One call of a command: its files, its flags and its table."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ._flags import flags, spell
from ._inputs import File, Staging, path_of
from ._process import run


class Call(Staging):
    def __init__(self, command: str, options: Mapping[str, object], folder: Path) -> None:
        super().__init__(folder)
        self.command, self.options = command, dict(options)

    def write(self, paths: Sequence[str], output: File, *more_flags: str) -> Path:
        target = path_of(output)
        own = [self.command, "--quiet", f"--output={target}", *more_flags]
        run([*own, *flags(self.options), "--", *paths], self.without_folders)
        return Path(target)

    def frame(self, paths: Sequence[str]) -> pd.DataFrame:
        with pq.ParquetFile(self.write(paths, self.folder / "result.parquet", "--format=parquet")) as file:
            table = file.read()
        frame: pd.DataFrame = table.to_pandas(date_as_object=False)
        for field in table.schema:
            if field.nullable and field.type == pa.int64():  # which would become floats where one is missing
                frame[field.name] = frame[field.name].astype("Int64")
            elif field.name == "query_file" and self.count > 0:
                frame[field.name] = frame[field.name].map(self.without_folders)
        return frame


@contextlib.contextmanager
def calling(command: str, options: Mapping[str, object]) -> Iterator[Call]:
    """The call's files lie in a temporary folder, which goes when the call ends, however it ends."""
    parent = options.get("tmp")
    with tempfile.TemporaryDirectory(prefix="seqjoin-", dir=spell(parent) if parent else None) as folder:
        yield Call(command, options, Path(folder))
