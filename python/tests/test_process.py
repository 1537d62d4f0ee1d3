"""Errors, warnings and signals cross between the command and Python."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import warnings

import numpy as np
import pytest
from conftest import DATA

import seqjoin


def test_the_wheel_puts_the_command_on_the_path():
    if "SEQJOIN_BINARY" in os.environ:
        pytest.skip("the command is not that of a wheel")
    assert seqjoin.binary().samefile(shutil.which("seqjoin", path=sysconfig.get_path("scripts")))


def test_errors_are_exceptions(prices, tmp_path):
    with pytest.raises(seqjoin.UsageError, match="--window"):
        seqjoin.series(prices, window="many")
    with pytest.raises(seqjoin.SeqjoinError, match=r"^a\.parquet: .*absent") as failure:
        seqjoin.series(prices, window=20, column="absent", tmp=tmp_path)
    assert not isinstance(failure.value, seqjoin.UsageError)
    assert list(tmp_path.iterdir()) == []


def test_warnings_point_to_the_caller(prices):
    prices.iloc[30, 0] = np.nan
    with pytest.warns(seqjoin.SeqjoinWarning, match="missing") as caught:
        seqjoin.series(prices, window=20)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(), pytest.raises(seqjoin.SeqjoinWarning):
        warnings.simplefilter("error")
        seqjoin.series(prices, window=20)


@pytest.mark.parametrize("name", ["-", "--help", "$(touch x); a b*.csv"])
def test_a_path_is_only_a_path(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "spatial/towns.csv", name)
    assert seqjoin.points(name, knn=1).equals(seqjoin.points(DATA / "spatial/towns.csv", knn=1))
    assert os.listdir() == [name]


@pytest.mark.skipif(os.name != "posix", reason="it needs a named pipe")
def test_an_interrupt_ends_the_command(tmp_path):
    pipe, scratch = tmp_path / "pipe", tmp_path / "scratch"
    os.mkfifo(pipe)
    scratch.mkdir()
    # A job in the background of a script inherits that SIGINT is ignored.
    script = "import signal, sys, seqjoin; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    script += "seqjoin.dna(sys.argv[1], tmp=sys.argv[2])"
    with subprocess.Popen([sys.executable, "-c", script, pipe, scratch], stderr=subprocess.PIPE, text=True) as python:
        with open(pipe, "wb", buffering=0) as feed:  # which waits until the command reads it
            python.send_signal(signal.SIGINT)  # to Python alone, as a notebook does
            assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
            with pytest.raises(OSError) as nobody_reads:
                feed.write(b">x\n")
    assert nobody_reads.value.errno == errno.EPIPE
    assert list(scratch.iterdir()) == []
