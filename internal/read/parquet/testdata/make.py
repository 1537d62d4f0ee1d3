"""Writes the Parquet files of this folder with pyarrow, pandas, fastparquet and DuckDB. All values are made up."""
import datetime as dt
import decimal
import uuid

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

# The test knows these rows by their formula.
rows = range(150)
counts = pa.table({
    "i": pa.array([i * i * (-1) ** i for i in rows], pa.int32()),
    "big": pa.array([None if i % 7 == 3 else (-1) ** i * (i % 5) << 60 for i in rows], pa.int64()),
    "x": pa.array([None if i % 50 > 40 else i % 9 / 4 for i in rows], pa.float64()),
    "s": pa.array([None if i == 5 else "name" + "ab" * (i % 4) for i in rows]),
    "odd": pa.array([i % 2 == 1 for i in rows]),
})
small = dict(store_schema=False, write_statistics=False)
paged = dict(row_group_size=100, data_page_size=1, write_batch_size=60, write_page_checksum=True, **small)
for codec in "none snappy gzip brotli lz4 zstd".split():
    pq.write_table(counts, f"counts-{codec}.parquet", compression=codec, **paged)
pq.write_table(counts, "counts-v2.parquet", data_page_version="2.0", use_dictionary=False, **paged)
for name, numbers, strings in [
    ("delta", "DELTA_BINARY_PACKED", "DELTA_BYTE_ARRAY"),
    ("split", "BYTE_STREAM_SPLIT", "DELTA_LENGTH_BYTE_ARRAY"),
]:
    encodings = {"i": numbers, "big": numbers, "x": "BYTE_STREAM_SPLIT", "s": strings}
    pq.write_table(counts, f"counts-{name}.parquet", use_dictionary=False, column_encoding=encodings, **small)
duckdb.sql("copy (from counts) to 'counts-duckdb.parquet' (parquet_version v2)")
counts.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get).astype({"s": object}).to_parquet(
    "counts-fastparquet.parquet", engine="fastparquet"
)

noon = dt.datetime(2024, 2, 29, 12, 0, 0, 250000)
pq.write_table(pa.table({
    "u32": pa.array([2**32 - 1, 0], pa.uint32()),
    "u64": pa.array([2**64 - 1, None], pa.uint64()),
    "f16": pa.array(np.array([1.5, -np.inf], np.float16)),
    "f32": pa.array([0.1, float("nan")], pa.float32()),
    "cents": pa.array([decimal.Decimal("-0.05"), decimal.Decimal("12.30")], pa.decimal128(6, 2)),
    "wide": pa.array([decimal.Decimal("-1234567890123456789.5"), 0], pa.decimal128(30, 1)),
    "day": [noon.date(), dt.date(1969, 12, 31)],
    "clock": pa.array([noon.time(), None], pa.time32("ms")),
    "ns": pa.array([noon, dt.datetime(1960, 1, 1)], pa.timestamp("ns")),
    "id": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
    "bytes": [b"\x01\xff", b"plain"],
    "list": [[1.5, None], []],
    "rings": [[[1, 2], [], None, [3]], None],
    "at": [{"x": 1, "y": [2]}, None],
}), "types.parquet", store_decimal_as_integer=True, **small)
pq.write_table(pa.table({"t": [noon]}), "int96.parquet", use_deprecated_int96_timestamps=True, **small)
days = pd.date_range("2024-03-10", periods=2, tz="America/New_York", name="Date")
pd.DataFrame({"Close": [1.5, 2]}, days).to_parquet("frame.parquet")
pd.DataFrame({"x": [1.5, 2, 3]}, [7, 3, 4]).to_parquet("labelled.parquet")
