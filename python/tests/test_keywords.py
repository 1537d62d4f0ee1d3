"""The functions and their keywords stay in step with the commands and their flags."""

import datetime
import inspect
import keyword
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import run

import seqjoin
from seqjoin._flags import flags

COMMANDS = [name for name in re.findall(r"^   ([a-z]+)  ", run("--help"), re.MULTILINE) if name != "completion"]

# The package sets the first three itself. A shard returns no table, and runs as a command on its cluster.
NO_KEYWORDS = {"output", "format", "quiet", "shard"}


def test_each_command_has_a_function():
    functions = {name for name in seqjoin.__all__ if inspect.isfunction(getattr(seqjoin, name))}
    assert functions - {"binary"} == set(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_keywords_are_the_flags(command):
    function = getattr(seqjoin, command)
    parameters = inspect.signature(function).parameters.values()
    ours = {p.name: p.annotation for p in parameters if p.kind == p.KEYWORD_ONLY and p.name != "output"}
    theirs = {}
    for flag, value in re.findall(r"^   --([a-z0-9-]+)( [A-Z])?", run(command, "--help"), re.MULTILINE):
        if flag not in NO_KEYWORDS:
            theirs[flag.replace("-", "_") + "_" * keyword.iskeyword(flag)] = value
    assert sorted(ours) == sorted(theirs)
    assert {name for name in ours if ours[name] is bool} == {name for name in theirs if not theirs[name]}
    assert "Returns" in function.__doc__ or "returns" in function.__doc__


@pytest.mark.parametrize(
    ("options", "want"),
    [
        ({"returns": True, "pairs": False, "top": None, "max_lag": 0}, ["--returns=True", "--max-lag=0"]),
        ({"eps": np.float64(0.1), "window": np.int64(3)}, ["--eps=0.1", "--window=3"]),
        ({"window": range(24, 97, 8)}, ["--window=24:96:8"]),
        ({"column": ["a,b", "-c"], "b_carry": ("x", "y")}, ["--column=a,b", "--column=-c", "--b-carry=x,y"]),
        ({"from_": datetime.date(2024, 3, 1), "break_": datetime.timedelta(hours=2)}, ["--from=2024-03-01", "--break=7200s"]),
        ({"tree": Path("my tree.nwk")}, ["--tree=my tree.nwk"]),
    ],
)
def test_spelling(options, want):
    assert list(flags(options)) == want


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="windw"):
        seqjoin.series("prices", windw=3)
