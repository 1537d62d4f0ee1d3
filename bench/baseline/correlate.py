"""Find the pairs of stocks whose log returns have the best mean rolling correlation, with NumPy.

The sum of a pair's correlations is the dot product of all its normalised windows, so one matrix product ranks all pairs.
Only the best pairs are then followed window by window.

usage: correlate.py FOLDER WINDOW TOP
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from timing import timed

Array = NDArray[np.float64]

# So many windows of all series fit into the cache, and make a product that is large enough for BLAS.
CHUNK = 16


def read_returns(folder: Path) -> tuple[list[str], Array]:
    """Return the tickers, and a row of returns for each, on the dates of all."""
    tables = (pd.read_csv(path, usecols=["Date", "Close", "Name"], index_col="Date") for path in sorted(folder.glob("*.csv")))
    closes = pd.DataFrame({table["Name"].iloc[0]: table["Close"] for table in tables if len(table)})
    values = closes.dropna(how="all").sort_index().to_numpy(np.float64).T
    return list(closes.columns), np.ascontiguousarray(np.diff(np.log(values)))


def normalised(windows: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Return the windows with mean 0 and length 1, and which are valid. One that is flat or has a gap becomes zeros."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    lengths = np.sqrt(np.einsum("...i,...i", centred, centred))
    valid = lengths > 0
    centred /= np.where(valid, lengths, 1)[..., None]
    centred[~valid] = 0
    return centred, valid


def main() -> None:
    names, returns = read_returns(Path(sys.argv[1]))
    windows = sliding_window_view(returns, int(sys.argv[2]), axis=1)
    sums, valid = np.zeros((len(names), len(names))), np.zeros(windows.shape[:2])
    for start in range(0, windows.shape[1], CHUNK):
        units, valid[:, start : start + CHUNK] = normalised(windows[:, start : start + CHUNK])
        rows = units.reshape(len(names), -1)
        sums += rows @ rows.T
    counts = valid @ valid.T
    firsts, seconds = np.nonzero(np.triu(2 * counts >= windows.shape[1], 1))
    means = sums[firsts, seconds] / counts[firsts, seconds]
    print("a", "b", "lag", "windows", "mean", "min", "max", "last", sep="\t")
    for best in np.argsort(-means, kind="stable")[: int(sys.argv[3])]:
        a, b = firsts[best], seconds[best]
        units, both = normalised(windows[[a, b]])
        r = np.einsum("ti,ti->t", units[0], units[1])[both.all(axis=0)]
        print(names[a], names[b], 0, len(r), r.mean(), r.min(), r.max(), r[-1], sep="\t")


if __name__ == "__main__":
    timed(main)
