"""Find similar stretches in genomes and time series, and close points or shapes.

Each function runs the command of its name, and returns its table as a pandas frame:

    pairs = seqjoin.correlate(prices, window=60, returns=True)

A keyword is the command's flag with underscores: `max_lag="5d"` is `--max-lag 5d`, and `from_` is `--from`.
`seqjoin COMMAND --help` describes them all. A `str` in place of an input is always a path.
"""

from ._genomes import align, compare, dna, protein, search, snps
from ._places import points, shapes
from ._process import SeqjoinError, SeqjoinWarning, UsageError, binary
from ._series import analogs, correlate, motifs, profile, series
from ._tools import index, info, merge, plot, schedule

__all__ = [
    "SeqjoinError",
    "SeqjoinWarning",
    "UsageError",
    "align",
    "analogs",
    "binary",
    "compare",
    "correlate",
    "dna",
    "index",
    "info",
    "merge",
    "motifs",
    "plot",
    "points",
    "profile",
    "protein",
    "schedule",
    "search",
    "series",
    "shapes",
    "snps",
]
