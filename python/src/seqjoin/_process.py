"""Find the command and run it. Its warnings become warnings, and its errors exceptions."""

import functools
import importlib.metadata
import inspect
import os
import subprocess
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

EXIT_USAGE = 2

# The command ends at once on a signal. It is killed only if it has not done so after so many seconds.
GRACE_SECONDS = 5


class SeqjoinError(Exception):
    """The command refused an input, or failed. The message gives the cause and what to do."""


class UsageError(SeqjoinError, ValueError):
    """A keyword has a wrong value, or does not go with another."""


class SeqjoinWarning(UserWarning):
    """The call ran, but perhaps not as it was meant."""


def binary() -> Path:
    """Return the path of the command: that in the variable SEQJOIN_BINARY, or else the one installed with this package."""
    chosen = os.environ.get("SEQJOIN_BINARY")
    return Path(chosen) if chosen else installed_binary()


@functools.cache
def installed_binary() -> Path:
    # PATH is not searched, since it may lead to another version.
    name, site = "seqjoin.exe" if os.name == "nt" else "seqjoin", Path(__file__).parent.parent
    candidates = [site / "bin" / name]  # where pip install --target puts it
    for distribution in importlib.metadata.distributions(name="seqjoin", path=[str(site)]):
        candidates += [Path(file.locate()) for file in distribution.files or [] if file.name == name]
    for candidate in candidates:
        if candidate.is_file():
            return candidate.resolve()
    raise SeqjoinError("the command seqjoin is missing from this installation; install the wheel again, or set SEQJOIN_BINARY")


def run(arguments: Sequence[str], reword: Callable[[str], str]) -> None:
    """Run the command to its end. Any exception here, as from Ctrl-C, ends it too. Its messages pass through `reword`."""
    errors = []
    with subprocess.Popen(
        [binary(), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="backslashreplace",
    ) as child:
        try:
            for line in child.stderr or []:
                message = reword(line.rstrip("\n").removeprefix("seqjoin: "))
                if message.startswith("warning: "):
                    warnings.warn(message.removeprefix("warning: "), SeqjoinWarning, stacklevel=callers_level())
                else:
                    errors.append(message)
            child.wait()
        finally:
            end(child)
    if child.returncode != 0:
        message = "\n".join(errors) or f"seqjoin ended with status {child.returncode}"
        raise (UsageError if child.returncode == EXIT_USAGE else SeqjoinError)(message)


def end(child: "subprocess.Popen[str]") -> None:
    child.terminate()  # which does nothing once it has ended
    try:
        child.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        child.kill()


def callers_level() -> int:
    """Return the stacklevel at which a warning of this function's caller points to the line that called the package."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
