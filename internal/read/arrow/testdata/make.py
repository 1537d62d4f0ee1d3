"""Writes the Arrow files of this folder with pyarrow and polars. All values are made up."""
import datetime as dt
import decimal
import uuid

import numpy as np
import polars as pl
import pyarrow as pa


def write(table, name, rows=None, **options):
    new = pa.ipc.new_stream if name.endswith("s") else pa.ipc.new_file
    with new(name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=rows)


# The test knows these rows by their formula.
rows = range(150)
words = [None if i == 5 else "name" + "ab" * (i // 20) for i in rows]
counts = pa.table({
    "i": pa.array([i * i * (-1) ** i for i in rows], pa.int32()),
    "x": pa.array([None if i % 50 > 40 else i % 9 / 4 for i in rows], pa.float64()),
    "s": pa.array(words),
    "d": pa.array(words).dictionary_encode(),
    "odd": pa.array([i % 2 == 1 for i in rows]),
})
for codec in None, "lz4", "zstd":
    write(counts, f"counts-{codec or 'none'}.arrow", 100, compression=codec)
write(counts, "counts-stream.arrows", 100)
# Each slice has a dictionary of its own, which replaces the one before.
write(
    pa.concat_tables(
        counts.slice(i, 50).set_column(3, "d", pa.array(words[i : i + 50]).dictionary_encode()) for i in (0, 50, 100)
    ),
    "counts-replaced.arrows",
    compression="zstd",
)
# Each slice's dictionary continues the one before.
write(
    pa.concat_tables(
        counts.slice(i, 50).set_column(3, "d", pa.array(words[: i + 50]).dictionary_encode()[i:]) for i in (0, 50, 100)
    ),
    "counts-deltas.arrows",
    compression="lz4",
    emit_dictionary_deltas=True,
)
pl.from_arrow(counts).write_ipc("counts-polars.arrow", compression="zstd")

noon = dt.datetime(2024, 2, 29, 12, 0, 0, 250000)
write(pa.table({
    "u64": pa.array([2**64 - 1, None], pa.uint64()),
    "i8": pa.array([-128, 127], pa.int8()),
    "f16": pa.array(np.array([1.5, -np.inf], np.float16)),
    "f32": pa.array([0.5, float("nan")], pa.float32()),
    "cents": pa.array([decimal.Decimal("-0.05"), decimal.Decimal("12.30")], pa.decimal128(6, 2)),
    "day": [noon.date(), dt.date(1969, 12, 31)],
    "day64": pa.array([noon.date(), None], pa.date64()),
    "clock": pa.array([noon.time(), None], pa.time32("ms")),
    "ns": pa.array([noon, dt.datetime(1960, 1, 1)], pa.timestamp("ns")),
    "tokyo": pa.array([0, None], pa.timestamp("s", "Asia/Tokyo")),
    "lap": pa.array([1500, -60000], pa.duration("ms")),
    "id": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
    "bytes": pa.array([b"\x01\xff", b"plain"], pa.large_binary()),
    "none": pa.nulls(2),
    "pair": pa.array([[1, 2], [3, None]], pa.list_(pa.int16(), 2)),
    "rings": [[[1, 2], [], None, [3]], None],
    "at": [{"x": 1, "y": [2]}, None],
}), "types.arrow")
write(pa.table({"runs": pa.RunEndEncodedArray.from_arrays([2], [1.5])}), "runs.arrow")
