"""Join two GeoJSON files with Shapely's STRtree, and write `a b` as `seqjoin shapes` does.

usage: strtree.py A.json B.json
"""

import gc
import json
import sys
import warnings

import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry
from shapely.prepared import prep
from shapely.strtree import STRtree


def convert(member: dict[str, object]) -> object:
    """Turn each feature into its geometry as soon as it is parsed, so that the lists of numbers never pile up."""
    return shape(member["geometry"]) if member.get("type") == "Feature" else member


def read(path: str) -> list[BaseGeometry]:
    with open(path, encoding="utf-8") as file:
        shapes: list[BaseGeometry] = json.load(file, object_hook=convert)["features"]
    return shapes


def intersecting(a: list[BaseGeometry], b: list[BaseGeometry]) -> list[tuple[int, int]]:
    tree = STRtree(a)
    if not shapely.__version__.startswith("1."):
        seconds, firsts = tree.query(b, predicate="intersects").tolist()
        return list(zip(firsts, seconds))
    pairs: list[tuple[int, int]] = []
    for j, probe in enumerate(b):
        prepared = prep(probe)
        pairs.extend((i, j) for i in tree.query_items(probe) if prepared.intersects(a[i]))
    return pairs


def main() -> None:
    gc.disable()  # parsing makes millions of lists, and no cycles
    warnings.filterwarnings("ignore", message="STRtree will be changed")
    a, b = map(read, sys.argv[1:])
    sys.stdout.write("a\tb\n")
    sys.stdout.writelines(f"{i}\t{j}\n" for i, j in sorted(intersecting(a, b)))


if __name__ == "__main__":
    main()
