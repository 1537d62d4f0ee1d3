"""The commands for DNA and protein."""

from collections.abc import Mapping
from typing import Literal, TypedDict, Unpack

import pandas as pd

from ._call import calling
from ._flags import Count, Distances, Files, Join, Names, Number, command
from ._inputs import File, Genomes, Letters, Records


class Matching(Join, total=False):
    edits: Count
    error: Number
    strand: Literal["both", "forward"]
    circular: bool
    mask: Files
    mask_lower: bool
    rename: bool


class Aligning(Matching, total=False):
    window: Count
    target_range: Files
    query_range: Files
    min_length: Count
    cigar: bool
    eqx: bool
    cs: bool


class WindowOptions(Aligning, total=False):
    exclude: Count
    pairs: bool
    trim: bool
    predictor: Literal["seed", "frequency"]


class VariantFiles(TypedDict, total=False):
    vcf: File
    callable: File
    sv: File
    sv_vcf: File
    report: File


class AlignOptions(Aligning, VariantFiles, total=False):
    keep: Literal["query", "one-to-one", "all"]
    max_gap: Count
    min_identity: Number
    min_mapq: int
    diploid: bool


class SearchOptions(Matching, total=False):
    pattern: Names
    patterns: Files | Mapping[str, Letters]
    primers: Files
    mismatches: int
    pam: str
    pam_before: str
    best: bool
    count: bool
    min_cover: Number
    max_product: Count
    exact_3prime: int
    protein: bool
    code: int


class ManyGenomes(Join, Distances, total=False):
    list: Files
    each_record: bool
    skip_bad: bool
    rename: bool
    min_aligned: Number


class CompareOptions(ManyGenomes, total=False):
    against: Genomes
    known: Files | pd.DataFrame
    min_identity: Number
    screen: Literal["sketch", "none"]


class SNPOptions(ManyGenomes, total=False):
    mask: Files
    core_share: Number
    core: File
    full: File
    vcf: File
    report: File


def join_windows(name: str, target: Records, query: Records | None, options: WindowOptions) -> pd.DataFrame:
    with calling(name, options) as call:
        queries = [] if query is None else [call.records(query, "query")]
        return call.frame([call.records(target, "target"), *queries])


@command
def dna(target: Records, query: Records | None = None, **options: Unpack[WindowOptions]) -> pd.DataFrame:
    """Find every region where `window` (500) bases are within `edits`, between two genomes or within one.

    An input is a path, or a dict of names and letters. `error` (0.01) gives the edits as a share of the window.

    Returns a row for each region, with PAF's columns and `edits`; `cigar`, `eqx` and `cs` add the alignment.
    With `pairs`, a row for each pair of windows: `target target_start query query_start strand distance`.
    """
    return join_windows("dna", target, query, options)


@command
def protein(target: Records, query: Records | None = None, **options: Unpack[WindowOptions]) -> pd.DataFrame:
    """Find every region where `window` amino acids are within `edits`. It takes and returns what `dna` does.

    Most proteins are shorter than the default window, so give one: `protein(proteome, window=60, edits=6)`.
    """
    return join_windows("protein", target, query, options)


@command
def align(target: Records, *queries: Records, **options: Unpack[AlignOptions]) -> pd.DataFrame:
    """Align each query with the target, down to about 70% identity; or the target with itself, for its duplications.

    An input is a path, or a dict of names and letters. `vcf`, `sv`, `sv_vcf`, `callable` and `report` name files
    for the variants and the identity.

    Returns a row for each alignment, with PAF's columns, and `edits mapq primary score chain_score rival_score
    divergence cigar`. With several queries, `query_file` tells them apart.
    """
    with calling("align", options) as call:
        paths = [call.records(query, f"query{number}") for number, query in enumerate(queries, 1)]
        return call.frame([call.records(target, "target"), *paths])


@command
def search(*texts: Records, **options: Unpack[SearchOptions]) -> pd.DataFrame:
    """Find every place where a primer, guide, gene or peptide occurs, within `edits` or `mismatches`.

    A text is a path, or a dict of names and letters. `pattern` takes letters or a list of them, `patterns` a file or
    a dict, and `primers` a file of pairs. `pam="NGG"` requires those letters after a hit.

    Returns `pattern text record start end strand edits identity cigar letters`. With `count` it returns
    `pattern text edits hits`, and with `primers` the products.
    """
    with calling("search", options) as call:
        if isinstance(patterns := options.get("patterns"), Mapping):
            call.options["patterns"] = call.fasta(patterns, "patterns")
        return call.frame([call.records(text, f"text{number}") for number, text in enumerate(texts, 1)])


@command
def compare(*genomes: Genomes, **options: Unpack[CompareOptions]) -> pd.DataFrame:
    """Find which of many genomes are related, and how closely.

    Genomes are files, folders, lists of those, or a dict from each genome's name to its letters or to a dict of its
    contigs. `against` keeps to the pairs with a second set, and `known` takes over the rows of an earlier result.
    `matrix`, `tree`, `clusters` and `plot` name files to write.

    Returns `a b identity a_aligned b_aligned snps checksum`, for the pairs from `min_identity` (80) up.
    """
    with calling("compare", options) as call:
        if (against := options.get("against")) is not None:
            call.options["against"] = call.genomes(against)
        if isinstance(known := options.get("known"), pd.DataFrame):
            call.options["known"] = call.table(known, "known")
        return call.frame([path for some in genomes for path in call.genomes(some)])


@command
def snps(reference: Records, *genomes: Genomes, **options: Unpack[SNPOptions]) -> pd.DataFrame:
    """Count the substitutions between every two close genomes, in their core on a reference.

    The genomes are given as for `compare`. `core`, `full`, `vcf`, `report`, `matrix`, `tree` and `clusters` name
    files to write.

    Returns `a b snps sites`.
    """
    with calling("snps", options) as call:
        paths = [path for some in genomes for path in call.genomes(some)]
        return call.frame([call.records(reference, "reference"), *paths])
