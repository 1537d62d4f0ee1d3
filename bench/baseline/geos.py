"""Compare `seqjoin shapes` with GEOS, through Shapely 2: every predicate, distances and nearest shapes.

usage: geos.py SEQJOIN [LAYER.json...]

It joins seeded shapes on a small grid, which share borders and have holes, and then each two of the given GeoJSON
layers and each with itself. Shapes that GEOS calls invalid are emptied, since it defines nothing for them.
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry import shape

PREDICATES = ["intersects", "within", "contains", "covers", "covered-by"]
SEEDS, SHAPES, GRID = 5, 400, 8


def seeded_shape(draw: random.Random) -> shapely.Geometry:
    def place() -> tuple[int, int]:
        return draw.randint(0, GRID), draw.randint(0, GRID)

    def cells() -> shapely.Geometry:
        corners = [place() for _ in range(draw.randint(1, 5))]
        return shapely.union_all([shapely.box(x, y, x + draw.randint(1, 4), y + draw.randint(1, 4)) for x, y in corners])

    def path() -> shapely.Geometry:
        x, y = place()
        steps = [(draw.randint(-2, 2), draw.randint(-2, 2)) for _ in range(draw.randint(1, 3))]
        return shapely.LineString(np.cumsum([(x, y), *steps], axis=0))

    def holed() -> shapely.Geometry:
        x, y = place()
        return shapely.box(x - 3, y - 3, x + 4, y + 4).difference(
            shapely.box(x - 1, y - 1, x + draw.randint(0, 2), y + draw.randint(0, 2))
        )

    return draw.choice([
        lambda: shapely.Point(place()),
        lambda: shapely.MultiPoint([place(), place()]),
        path,
        lambda: shapely.MultiLineString([path(), path()]),
        lambda: cells().boundary,
        lambda: shapely.Polygon([place() for _ in range(draw.randint(3, 4))]),
        cells,
        lambda: cells().difference(cells()),
        holed,
    ])()  # fmt: skip


class Layer:
    def __init__(self, name: str, shapes: list[shapely.Geometry], folder: str) -> None:
        self.name, self.path = name, Path(folder, f"{name}.wkb")
        self.shapes = np.where(shapely.is_valid(shapes), shapes, shapely.Point())
        self.path.write_bytes(b"".join(shapely.to_wkb(self.shapes)))


def join(binary: str, a: Layer, b: Layer, *flags: str) -> dict[tuple[int, int], float]:
    text = subprocess.run([binary, "shapes", "-q", a.path, b.path, *flags], check=True, stdout=subprocess.PIPE, text=True).stdout
    rows = (line.split("\t") for line in text.splitlines()[1:])
    return {(int(row[0]), int(row[1])): float(row[2]) if row[2:] else 0 for row in rows}


def compare(binary: str, a: Layer, b: Layer, eps: float) -> tuple[int, int]:
    """Print each disagreement, and return the numbers of pairs and of disagreements."""
    tree, pairs, faults = shapely.STRtree(b.shapes), 0, 0

    def report(question: str, got: dict[tuple[int, int], float], found: np.ndarray, distances: np.ndarray) -> None:
        nonlocal pairs, faults
        want = dict(zip(map(tuple, found.T.tolist()), distances.tolist()))
        pairs += len(want)
        for i, j in sorted(got.keys() | want.keys()):
            if not abs(got.get((i, j), np.inf) - want.get((i, j), np.inf)) <= 1e-9:
                faults += 1
                print(f"{a.name} {i}, {b.name} {j}, {question}: seqjoin {got.get((i, j))}, GEOS {want.get((i, j))}")
                print(f"  {a.shapes[i].wkt:.200}\n  {b.shapes[j].wkt:.200}")

    for predicate in PREDICATES:
        found = tree.query(a.shapes, predicate=predicate.replace("-", "_"))
        report(predicate, join(binary, a, b, "--predicate", predicate), found, np.zeros(found.shape[1]))
    found = tree.query(a.shapes, predicate="dwithin", distance=eps)
    report(
        "distance",
        join(binary, a, b, "--eps", str(eps), "--distance"),
        found,
        shapely.distance(a.shapes[found[0]], b.shapes[found[1]]),
    )

    # GEOS rounds, so it may break a tie otherwise. Its least distance must be that of the shape that seqjoin names.
    got = join(binary, a, b, "--knn", "1")
    found, distances = tree.query_nearest(a.shapes, return_distance=True, all_matches=False)
    named = dict(got.keys())
    for at, i in enumerate(found[0].tolist()):
        if i in named and abs(a.shapes[i].distance(b.shapes[named[i]]) - distances[at]) <= 1e-9:
            found[1, at] = named[i]
    report("nearest", got, found, distances)
    return pairs, faults


def main() -> None:
    binary, *paths = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        seeded = [
            Layer(f"seed-{seed}", [seeded_shape(draw) for _ in range(SHAPES)], folder)
            for seed in range(SEEDS)
            for draw in [random.Random(seed)]
        ]
        given = [
            Layer(
                Path(path).stem,
                [f["geometry"] and shape(f["geometry"]) for f in json.loads(Path(path).read_bytes())["features"]],
                folder,
            )
            for path in paths
        ]
        failed = False
        # No two shapes on the grid are exactly 1.2345 apart.
        for name, layers, eps in ("seeded shapes", seeded, 1.2345), ("given layers", given, 0.05):
            counts = [compare(binary, a, b, eps) for a, b in itertools.combinations_with_replacement(layers, 2)]
            pairs, faults = map(sum, zip(*counts))
            print(f"{name}: {pairs:,} pairs of GEOS {shapely.geos_version_string}, {faults} disagreements")
            failed |= faults > 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
