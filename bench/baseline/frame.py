"""Correlate the S&P 500 through the Python package, from a frame that is in memory already.

usage: frame.py SEQJOIN FOLDER wide|long WINDOW TOP
"""

import os
import sys
from pathlib import Path

import pandas as pd
from timing import timed

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/src"))
import seqjoin  # noqa: E402


def read_prices(folder: Path, layout: str) -> pd.DataFrame:
    """Return a column of closes for each ticker, or all the files' rows and columns in one long table."""
    tables = (pd.read_csv(path, parse_dates=["Date"], float_precision="round_trip") for path in sorted(folder.glob("*.csv")))
    rows = pd.concat([table for table in tables if len(table)], ignore_index=True)
    return rows if layout == "long" else rows.pivot(index="Date", columns="Name", values="Close")[rows["Name"].unique()]


def main() -> None:
    os.environ["SEQJOIN_BINARY"], folder, layout, window, top = sys.argv[1:]
    prices = read_prices(Path(folder), layout)

    def correlate() -> None:
        pairs = seqjoin.correlate(prices, window=window, returns=True, top=top, threads=2)
        pairs.to_csv(sys.stdout, sep="\t", index=False)

    timed(correlate)


if __name__ == "__main__":
    main()
