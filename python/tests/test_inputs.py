"""What is in memory gives the result that its file gives."""

import datetime
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from conftest import DATA, ROOT, run
from pandas.testing import assert_frame_equal

import seqjoin


def read_fasta(path):
    records = (record.partition("\n") for record in path.read_text().split(">")[1:])
    return {header.split()[0]: letters.replace("\n", "") for header, _, letters in records}


@pytest.mark.parametrize("function", [seqjoin.series, seqjoin.profile, seqjoin.correlate, seqjoin.analogs, seqjoin.motifs])
def test_a_frame_equals_its_files(function, prices):
    want = function(DATA / "prices", window=20, returns=True)
    assert len(want) > 0
    assert_frame_equal(function(prices, window=20, returns=True), want)


def test_correlations_are_those_of_pandas(prices):
    pairs, want = seqjoin.correlate(prices, returns=True, all=True), np.log(prices).diff().corr()
    assert len(pairs) == 15
    assert pairs["mean"].tolist() == pytest.approx([want.loc[a, b] for a, b in zip(pairs.a, pairs.b, strict=True)])


@pytest.mark.parametrize(
    "reshape",
    [
        lambda wide: wide.reset_index().melt("Date", var_name="ticker", value_name="close"),
        lambda wide: wide.rename_axis(columns="ticker").stack().sort_index(level=1),
        lambda wide: pa.Table.from_pandas(wide.reset_index()),
        lambda wide: dict(wide.items()),
        lambda wide: {"Date": wide.index} | {name: column.to_numpy() for name, column in wide.items()},
    ],
)
def test_other_tables(reshape, prices):
    assert_frame_equal(seqjoin.series(reshape(prices), window=20), seqjoin.series(prices, window=20))


def test_series_of_unequal_length_are_not_padded(prices):
    dated = {"long": prices.ALFA, "short": prices.ALFA[50:80]}
    for series in dated, {name: column.tolist() for name, column in dated.items()}:
        best = seqjoin.series(series, window=30, top=1).iloc[0]
        assert (best.a, best.a_start, best.b, best.b_start) == ("long", 50, "short", 0)
    assert seqjoin.series(dated, window=30, top=1).b_start_time[0] == prices.index[50]


def test_a_lone_series_keeps_its_name(prices):
    best = seqjoin.series(prices.ALFA.rename("BRK.B"), prices.DLTA.to_numpy(), window=60, top=1).iloc[0]
    assert (best.a, best.b) == ("BRK.B", "b")
    assert best.a_start_time == prices.index[best.a_start]
    assert pd.isna(best.b_start_time)


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_times_index_the_frame(zone, prices):
    prices.index = pd.date_range("2024-03-01 09:30", periods=len(prices), freq="min", tz=zone)
    found = seqjoin.profile(prices, window=20, from_=prices.index[0], max_lag=datetime.timedelta(hours=1))
    assert found.a_start_time.tolist() == prices.index[found.a_start].tolist()
    assert str(found.a_start_time.dt.tz) == str(zone)
    assert (found.a_start - found.b_start).abs().max() == 60


def test_periods_give_their_starts(prices):
    prices.index = pd.period_range("2024-03-01 09:00", periods=len(prices), freq="h")
    found = seqjoin.series(prices, window=20)
    assert found.a_start_time.tolist() == prices.index[found.a_start].to_timestamp().tolist()


def test_arrays():
    vectors = np.random.default_rng(1).normal(size=(3, 50)).T  # in Fortran's order
    distances = np.linalg.norm(vectors[:, None] - vectors, axis=2) + np.diag([np.inf] * 50)
    for given in vectors, vectors.tolist(), pd.DataFrame(vectors), dict(zip("uvw", vectors.T, strict=True)):
        assert seqjoin.points(given, knn=1).b.tolist() == distances.argmin(axis=1).tolist()


def test_a_column_of_arrow_is_an_array(prices):
    values = prices.ALFA.to_numpy()
    assert_frame_equal(seqjoin.series(pa.chunked_array([values]), window=20), seqjoin.series(values, window=20))


def test_a_masked_value_is_missing():
    with pytest.warns(seqjoin.SeqjoinWarning):
        pairs = seqjoin.points(np.ma.masked_equal([[0, 0], [0, 1], [0, 9]], 1), knn=1)
    assert pairs.b.tolist() == [2, 0]


def test_ids_and_carried_numbers_keep_their_types():
    sites = pd.DataFrame({"code": [2**60 + 1, 7, 9], "zip": ["007", "010", "x"], "lon": [10, 10.1, 50], "lat": [50.0, 50, 50]})
    found = seqjoin.points(sites, eps="10km", id="code", a_carry=["zip", "lon"], left=True)
    assert found.a.tolist() == [2**60 + 1, 9]
    assert found.b.tolist() == [7, pd.NA]
    assert (found.a_zip.tolist(), found.a_lon.tolist()) == (["007", "x"], [10.0, 50.0])
    assert seqjoin.points(sites, eps="10km", left=True).b.tolist() == [1, pd.NA]


def test_shapes():
    plots = {"name": ["west", "east"], "wkt": ["POLYGON((0 0,2 0,2 2,0 0))", "POLYGON((2 0,4 0,2 2,2 0))"]}
    assert seqjoin.shapes(plots, predicate="touches", id="name").values.tolist() == [["west", "east"]]


def test_dicts_of_letters():
    paths = DATA / "genomes/pylori-g27.fa", DATA / "genomes/pylori-sjm180.fa"
    target, query = map(read_fasta, paths)
    assert_frame_equal(seqjoin.align(target, query), seqjoin.align(*paths))
    assert_frame_equal(seqjoin.dna(target, query, window=100, edits=2), seqjoin.dna(*paths, window=100, edits=2))
    assert set(seqjoin.align(target, query, target).query_file) == {"query1.fa", "query2.fa"}
    hits = seqjoin.search(target, patterns={"probe": next(iter(target.values()))[700:730]})
    assert hits[["pattern", "start", "end"]].values.tolist() == [["probe", 700, 730]]
    assert len(seqjoin.protein({"p": "MKVLAAGIWDEF", "q": b"MKVLAAGIWDEY"}, window=12, edits=1)) == 1


def test_dicts_of_genomes():
    paths = sorted((DATA / "aureus").glob("*.fa"))
    genomes, want = {path.stem: read_fasta(path) for path in paths}, seqjoin.compare(paths)
    assert_frame_equal(seqjoin.compare(genomes), want)
    assert_frame_equal(seqjoin.compare(genomes, known=want), want)
    assert_frame_equal(seqjoin.snps(genomes["col"], genomes), seqjoin.snps(paths[0], paths))
    assert seqjoin.compare(paths[0], against={"twin": "".join(genomes["col"].values())}).identity.tolist() == [100]


@pytest.mark.parametrize("records", [{"two words": "ACGT"}, {"": "ACGT"}, {"x": "ACGT\n>y\nACGT"}, {"x": 5}, ["ACGT"]])
def test_what_fasta_would_change_is_refused(records):
    with pytest.raises((ValueError, TypeError), match="target"):
        seqjoin.dna(records)


def test_tools(prices, tmp_path):
    index = seqjoin.index("series", prices, tmp_path / "prices.sjx")
    assert dict(seqjoin.info(index).values)["kind"] == "series"
    run("series", index, "-w", 20, "--shard", "1/1", "-o", tmp_path / "1.part")
    assert_frame_equal(seqjoin.merge(tmp_path / "1.part"), seqjoin.series(prices, window=20))
    run("series", index, "-w", 20, "-o", tmp_path / "pairs.tsv")
    assert "<svg" in seqjoin.plot(tmp_path / "pairs.tsv", index, window=20, output=tmp_path / "pairs.svg").read_text()
    steps = seqjoin.schedule(pd.DataFrame({"r": [0, 0], "s": [0, 1]}), buffer=3)
    assert (steps.action == "load").sum() == 3


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "testdata").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
