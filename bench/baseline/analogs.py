"""Find the analogs of each stock's last window by matrix products, and write their names and starts.

usage: analogs.py FOLDER WINDOW HORIZON COUNT
"""

import sys
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from timing import timed

QUERIES_AT_ONCE = 128


def read_closes(path: Path) -> tuple[str, NDArray[np.int64], NDArray[np.float64]]:
    """Return the ticker, the days and the closes of a table with the columns Date, Open, High, Low, Close, Volume and Name."""
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    days = np.array([row[0] for row in rows], dtype="datetime64[D]").astype(np.int64)
    return rows[0][6] if rows else "", days, np.array([row[4] or "nan" for row in rows], dtype=np.float64)


def unit_windows(closes: NDArray[np.float64], window: int) -> NDArray[np.float64]:
    """Return the windows at mean 0 and length 1, so that a product is a correlation. Flat ones and gaps give NaN."""
    windows = sliding_window_view(closes, window)
    centred = windows - windows.mean(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        centred /= np.sqrt(np.einsum("ij,ij->i", centred, centred))[:, None]
    return centred


def main() -> None:
    window, horizon, count = (int(word) for word in sys.argv[2:5])
    stocks = [stock for stock in map(read_closes, sorted(Path(sys.argv[1]).glob("*.csv"))) if len(stock[2]) >= window]
    queries, parts = [], []
    for number, (_, days, closes) in enumerate(stocks):
        units = unit_windows(closes, window)
        if not np.isnan(units[-1, 0]):
            queries.append((number, units[-1]))
        starts = np.arange(max(len(units) - horizon, 0))
        starts = starts[~np.isnan(units[starts, 0] + closes[starts + window - 1 + horizon])]
        last = starts + window - 1
        parts.append((units[starts], np.full(len(starts), number), starts, days[last], days[last + horizon]))
    units, owners, starts, ends, known = (np.concatenate(column) for column in zip(*parts))

    print("a\ta_start\tb\tb_start")
    for first in range(0, len(queries), QUERIES_AT_ONCE):
        some = queries[first : first + QUERIES_AT_ONCE]
        for (number, _), scores in zip(some, np.array([unit for _, unit in some]) @ units.T):
            name, days, _ = stocks[number]
            scores[(ends >= days[-window]) | (known > days[-1])] = -np.inf
            for _ in range(count):
                best = int(scores.argmax())
                if scores[best] == -np.inf:
                    break
                print(name, len(days) - window, stocks[owners[best]][0], starts[best], sep="\t")
                near = slice(max(best - window, 0), best + window)
                scores[near][(owners[near] == owners[best]) & (np.abs(starts[near] - starts[best]) < window)] = -np.inf


if __name__ == "__main__":
    timed(main)
