"""pyarrow and DuckDB read each command's Parquet to the values of its TSV."""

import datetime

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import run

PYLORI = "genomes/pylori-g27.fa genomes/pylori-sjm180.fa"

CALLS = [
    f"dna {PYLORI} -w 100 -k 1 --pairs",
    "protein {made}/proteins.fa -w 12 -k 1 --pairs",
    "search genomes --patterns patterns/guides.txt --patterns patterns/genes.fa -k 2 --min-cover 80",
    "search genomes -p GTGYCAGCMGCCGCGGTAA -k 1 --count",
    "search genomes --primers patterns/primers.tsv -k 2",
    "compare aureus",
    "snps aureus/col.fa aureus",
    "series prices -w 20 --corr 0.9",
    "series prices -w 20 --corr 0.2 --pairs",  # several row groups
    "series prices -w 20 --metric l1",
    "series prices {made}/hourly.csv -w 20",  # dates on one side, and times on the other
    "series prices {made}/bare.txt -w 20",  # no times on one side
    "profile prices -w 20:22 --discords 2",
    "profile {made}/hourly.csv -w 20",
    "correlate prices -w 20 --returns --all --lags 2 --sign both",
    "analogs prices -w 20",
    "analogs {made}/bare.txt -w 20",  # negative values have no change
    "motifs prices -w 20",
    "points spatial/towns.csv --knn 2",
    "points spatial/towns.csv spatial/airfields.csv --eps 3mi --left",
    "points spatial/towns.csv spatial/airfields.csv --eps 3mi --left --id name --a-carry latitude --b-carry lon",
    "shapes spatial/towns.csv spatial/districts.geojson spatial/railways.csv --id name",
    "shapes spatial/towns.csv spatial/railways.csv --knn 1 --unit km",
    "schedule {made}/graph.tsv --buffer 3 --compare",
]

SIDES = [
    ("compare aureus genomes", "--clusters"),
    ("compare aureus genomes", "--matrix"),
    ("snps aureus/col.fa aureus genomes/human-x.fa", "--report"),
    ("snps aureus/col.fa aureus", "--clusters"),
    ("snps aureus/col.fa aureus", "--matrix"),
    ("correlate prices --returns", "--clusters"),
    ("correlate prices --returns", "--matrix"),
    ("analogs prices -w 20", "--summary"),
]

PAF_COLUMNS = "query query_length query_start query_end strand target target_length target_start target_end matches columns"
PAF_TAGS = {"NM": "edits", "AS": "score", "s1": "chain_score", "s2": "rival_score", "de": "divergence", "cg": "cigar", "cs": "cs"}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder, walk = tmp_path_factory.mktemp("made"), np.random.default_rng(1).normal(size=200).cumsum()
    start = datetime.datetime(1969, 12, 28, 0, 0, 0, 250)
    rows = (f"{(start + datetime.timedelta(hours=hour)).isoformat()}Z,{value}\n" for hour, value in enumerate(walk))
    (folder / "hourly.csv").write_text("time,level\n" + "".join(rows))
    np.savetxt(folder / "bare.txt", walk)
    (folder / "proteins.fa").write_text(">p\nMKVLAAGIWDEFHNQ\n>q\nMKVLAAGIWDEYHNQ\n")
    (folder / "graph.tsv").write_text("".join(f"{edge % 5}\t{edge % 7}\n" for edge in range(20)))
    return folder


def read_both_ways(path):
    """Return the table, once the two readers agree on it."""
    table, other = pq.read_table(path), duckdb.read_parquet(str(path)).to_arrow_table()
    table.validate(full=True)
    assert table.column_names == other.column_names
    for column, other_column in zip(table.columns, other.columns, strict=True):
        assert column.type.id == other_column.type.id
        assert column.equals(other_column.cast(column.type))
    return table


def parse(cell, kind):
    if cell == "":
        return None
    if pa.types.is_timestamp(kind):
        return datetime.datetime.fromisoformat(cell).replace(tzinfo=datetime.UTC)
    parsers = {
        pa.string(): str,
        pa.int64(): int,
        pa.float64(): float,
        pa.bool_(): {"true": True, "false": False}.__getitem__,
        pa.date32(): datetime.date.fromisoformat,
    }
    return parsers[kind](cell)


def assert_same(path, tsv):
    table = read_both_ways(path)
    header, *rows = (line.split("\t") for line in tsv.splitlines())
    assert table.column_names == header
    assert table.num_rows == len(rows) > 0
    for field, cells in zip(table.schema, zip(*rows, strict=True), strict=True):
        assert table[field.name].to_pylist() == [parse(cell, field.type) for cell in cells], field.name


@pytest.mark.parametrize("call", CALLS)
def test_result(call, made, tmp_path):
    arguments = [word.format(made=made) for word in call.split()]
    run(*arguments, "--format", "parquet", "-o", tmp_path / "result.parquet")
    assert_same(tmp_path / "result.parquet", run(*arguments))


@pytest.mark.parametrize(("call", "flag"), SIDES)
def test_side_table(call, flag, tmp_path):
    for name in "side.tsv", "side.parquet":
        run(*call.split(), flag, tmp_path / name)
    assert_same(tmp_path / "side.parquet", (tmp_path / "side.tsv").read_text())


def test_steps(made, tmp_path):
    call = ["schedule", made / "graph.tsv", "--buffer", 3]
    run(*call, "--format", "parquet", "-o", tmp_path / "steps.parquet")
    assert_same(tmp_path / "steps.parquet", "action\tside\tpage\n" + run(*call))


def test_merge(tmp_path):
    call, parts = ["correlate", "prices", "--all"], [tmp_path / "1.part", tmp_path / "2.part"]
    for number, part in enumerate(parts, 1):
        run(*call, "--shard", f"{number}/2", "-o", part)
    run("merge", *parts, "-o", tmp_path / "merged.parquet")
    assert_same(tmp_path / "merged.parquet", run(*call))


@pytest.mark.parametrize("call", [f"align {PYLORI} --cs --keep all", f"dna {PYLORI} -w 100 -k 3 --eqx", f"dna {PYLORI} -w 200"])
def test_alignments_have_the_values_of_paf(call, tmp_path):
    run(*call.split(), "--format", "parquet", "-o", tmp_path / "lines.parquet")
    lines = []
    for cells in (line.split("\t") for line in run(*call.split()).splitlines()):
        tags = {tag[:2]: tag[5:] for tag in cells[12:]}
        line = dict(zip(PAF_COLUMNS.split(), cells, strict=False))
        line |= {name: tags[tag] for tag, name in PAF_TAGS.items() if tag in tags}
        if call.startswith("align"):
            line |= {"mapq": cells[11], "primary": str(tags["tp"] == "P").lower()}
        lines.append(line)
    header = pq.read_schema(tmp_path / "lines.parquet").names
    assert sorted(header) == sorted(lines[0])
    rows = [header, *([line[name] for name in header] for line in lines)]
    assert_same(tmp_path / "lines.parquet", "\n".join(map("\t".join, rows)))


def test_types(made, tmp_path):
    path = tmp_path / "result.parquet"
    run("series", "prices", "-w", 20, "--corr", 0.2, "--pairs", "--format", "parquet", "-o", path)
    assert pq.read_metadata(path).num_row_groups > 1
    assert pq.read_schema(path).types == [pa.string(), pa.int64()] * 2 + [pa.float64()] * 2 + [pa.date32()] * 2
    run("profile", made / "hourly.csv", "-w", 20, "-o", path)
    assert pq.read_schema(path).field("a_start_time").type == pa.timestamp("us", "UTC")


def test_no_rows(tmp_path):
    run("points", "spatial/towns.csv", "--eps", "1m", "--format", "parquet", "-o", tmp_path / "none.parquet")
    table = read_both_ways(tmp_path / "none.parquet")
    assert (table.num_rows, table.column_names) == (0, ["a", "b", "distance"])


def test_names_stay_as_they_came(tmp_path):
    (tmp_path / "names.fa").write_bytes(b"".join(b">%s\nACGTTGCA\n" % name for name in [b'"q', b"007", b"=1", b"caf\xe9"]))
    run("search", tmp_path / "names.fa", "-p", "ACGTTGCA", "-o", tmp_path / "hits.parquet")
    assert read_both_ways(tmp_path / "hits.parquet")["record"].to_pylist() == ['"q', "007", "=1", r"caf\xe9"]
