"""The tests use the installed package, and the data of the checkout."""

import subprocess
from pathlib import Path

import pandas as pd
import pytest

import seqjoin

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "testdata"


def run(*arguments):
    """Return what the command prints, from within testdata."""
    done = subprocess.run([seqjoin.binary(), *map(str, arguments)], cwd=DATA, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def prices():
    """The closes of testdata/prices, with a column for each ticker."""
    paths = sorted((DATA / "prices").glob("*.csv"))
    tables = {path.stem: pd.read_csv(path, index_col=0, parse_dates=True, float_precision="round_trip") for path in paths}
    return pd.DataFrame({name: table["Adj Close" if "Adj Close" in table else "Close"] for name, table in tables.items()})
