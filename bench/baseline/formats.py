"""Write a made table of prices, places, vectors or edges to standard output, as the usual library saves it.

usage: formats.py NAME.SUFFIX ROWS
"""

import io
import sys
import tempfile
import warnings
from pathlib import Path

import geopandas
import numpy as np
import pandas
import scipy.io
import scipy.sparse


def write(path: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    x, y = random.uniform(-90, 90, (2, rows)).round(5)
    prices = pandas.DataFrame(
        {"date": pandas.date_range("2000-01-01", periods=rows, freq="min"), "close": (1000 + x.cumsum() / 100).round(4)}
    )
    places = geopandas.GeoDataFrame({"number": range(rows)}, geometry=geopandas.points_from_xy(x, y))
    vectors = random.random((rows, 16), np.float32)
    edges = scipy.sparse.coo_array(
        (np.ones(rows), (np.arange(rows) // 50, np.arange(rows) // 50 + random.integers(0, 200, rows)))
    )
    cases = io.StringIO()
    np.savetxt(cases, prices.close.to_numpy().reshape(-1, 100), fmt="%.4f", delimiter=",", newline=":a\n")
    {
        "prices.csv": lambda: prices.to_csv(path, index=False),
        "prices.parquet": lambda: prices.to_parquet(path),
        "prices.xlsx": lambda: prices.to_excel(path, index=False),
        "prices.json": lambda: prices.to_json(path, orient="records", date_format="iso"),
        "prices.ts": lambda: path.write_text(
            "@problemName made\n@univariate true\n@classLabel true a\n@data\n" + cases.getvalue()
        ),
        "places.gpkg": lambda: places.to_file(path),
        "places.parquet": lambda: places.to_parquet(path),
        "places.wkb": lambda: path.write_bytes(b"".join(places.geometry.to_wkb())),
        "vectors.npz": lambda: np.savez_compressed(path, vectors=vectors),
        "vectors.fvecs": lambda: np.hstack([np.full((rows, 1), 16, np.int32).view(np.float32), vectors]).tofile(path),
        "edges.mtx": lambda: scipy.io.mmwrite(path, edges),
    }[path.name]()


if __name__ == "__main__":
    warnings.filterwarnings("ignore", message=".*crs")  # the places need none
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, sys.argv[1]), int(sys.argv[2]))
        sys.stdout.buffer.write(Path(folder, sys.argv[1]).read_bytes())
