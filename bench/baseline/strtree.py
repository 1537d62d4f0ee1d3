"""Join two layers with Shapely's STRtree, and write the table of `seqjoin shapes`.

usage: strtree.py intersects|within|left-carry|distance|nearest A B

A layer is GeoJSON, or CSV with the columns lon and lat. `distance` is within 0.05, and `left-carry` carries NAME.
"""

import csv
import gc
import json
import sys

import numpy as np
import shapely
from shapely.geometry import shape
from timing import timed


def convert(member: dict[str, object]) -> object:
    """Turn each feature into its geometry as soon as it is parsed, so that the lists of numbers never pile up."""
    return (shape(member["geometry"]), member["properties"].get("NAME")) if member.get("type") == "Feature" else member


def read(path: str) -> tuple[np.ndarray, tuple[str, ...]]:
    with open(path, encoding="utf-8") as file:
        if path.endswith(".csv"):
            header = next(csv.reader([file.readline()]))
            return shapely.points(
                np.loadtxt(file, delimiter=",", quotechar='"', comments=None, usecols=(header.index("lon"), header.index("lat")))
            ), ()
        shapes, names = zip(*json.load(file, object_hook=convert)["features"])
    return np.array(shapes), names


def find(question: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the rows of a and of b. The larger shapes probe, since Shapely prepares those."""
    if question == "nearest":
        firsts, seconds = shapely.STRtree(b).query_nearest(a)
        order = np.lexsort((seconds, firsts))
        kept = order[np.unique(firsts[order], return_index=True)[1]]
        return np.array([firsts[kept], seconds[kept]])
    if question == "distance":
        return shapely.STRtree(a).query(b, predicate="dwithin", distance=0.05)[::-1]
    return shapely.STRtree(a).query(b, predicate="intersects" if question == "intersects" else "contains")[::-1]


def main() -> None:
    gc.disable()  # parsing makes millions of lists, and no cycles
    question, *paths = sys.argv[1:]
    (a, _), (b, names) = map(read, paths)
    found = find(question, a, b)
    firsts, seconds = found[:, np.lexsort(found[::-1])].tolist()
    if question in ("distance", "nearest"):
        header, rows = "a\tb\tdistance", zip(firsts, seconds, shapely.distance(a[firsts], b[seconds]).tolist())
    elif question == "left-carry":
        alone = [(i, "", "") for i in np.setdiff1d(np.arange(len(a)), firsts).tolist()]
        header, rows = "a\tb\tb_NAME", sorted([(i, j, names[j]) for i, j in zip(firsts, seconds)] + alone, key=lambda row: row[0])
    else:
        header, rows = "a\tb", zip(firsts, seconds)
    line = "\t".join(["%s"] * len(header.split())) + "\n"
    sys.stdout.write(header + "\n" + "".join([line % row for row in rows]))


if __name__ == "__main__":
    timed(main)
