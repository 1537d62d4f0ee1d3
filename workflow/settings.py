"""Checks the workflow's settings, and works out its files and flags from them."""

import itertools
import re
import subprocess
from pathlib import Path

from snakemake.exceptions import WorkflowError

DEFAULTS = {
    "kind": "dna",
    "inputs": [],
    "genomes": [],
    "flags": [],
    "index_flags": [],
    "extras": [],
    "shards": 8,
    "threads": 2,
    "memory_mb": 2048,
    "results": "results",
    "tmp": "",
    "seqjoin": "seqjoin",
}

# For each join: the kind of index that it reads, and its default format.
KINDS = {
    "dna": ("dna", "paf"),
    "align": ("dna", "paf"),
    "compare": ("dna", "tsv"),
    "snps": ("dna", "tsv"),
    "protein": ("protein", "paf"),
    "series": ("series", "tsv"),
    "points": ("points", "tsv"),
    "shapes": ("shapes", "tsv"),
}

# The suffix of each file that a merge can write beside its result, by its flag.
EXTRAS = {"plot": "png", "vcf": "vcf", "sv": "sv.tsv", "report": "report.tsv"}
EXTRAS.update(matrix="matrix.tsv", tree="nwk", clusters="clusters.tsv", core="core.fa", full="full.fa")

# These take all the genomes in one join.
MANY_GENOMES = ("compare", "snps")

# The workflow gives these to each job itself.
OWN_FLAGS = {"output": "results", "threads": "threads", "memory": "memory_mb", "tmp": "tmp", "shard": "shards"}
OWN_FLAGS.update(dict.fromkeys(EXTRAS, "extras"))
SHORT_FLAGS = {"o": "output", "t": "threads"}

SHAPEFILE_SIDES = (".dbf", ".shx", ".prj", ".cpg")


def require(condition, message):
    if not condition:
        raise WorkflowError(f"config: {message}")


def checked(config):
    for key, value in config.items():
        require(key in DEFAULTS, f"unknown setting {key}; use one of {', '.join(DEFAULTS)}")
        wanted = type(DEFAULTS[key])
        wording = {list: "a list, such as [a, b]", int: "a whole number above 0", str: "text"}[wanted]
        require(type(value) is wanted and (wanted is not int or value > 0), f"{key} must be {wording}")
    settings = {**DEFAULTS, **config}
    require(settings["kind"] in KINDS, f"kind must be one of {', '.join(KINDS)}")
    require(bool(settings["inputs"]) != bool(settings["genomes"]), "give either inputs or genomes")
    if settings["kind"] in MANY_GENOMES:
        require(settings["genomes"], f"{settings['kind']} takes genomes, with one file for each, and no inputs")
        return settings
    require(len(settings["genomes"]) != 1, "genomes needs two or more; for a self-join, use inputs")
    require(len(settings["inputs"]) <= 3, "a join has at most three inputs; for all pairs, use genomes")
    return settings


def name_of(path):
    """The file's name without its suffixes, and without the characters that Snakemake cannot pass to a job."""
    stem = Path(re.sub(r"\.(gz|bgz|zst|xz|bz2)$", "", path)).stem
    return re.sub(r"[^\w .+-]", "_", stem)


def by_name(named):
    found = {}
    for name, value in named:
        require(name not in found, f"{found.get(name)} and {value} would both be called {name}; rename one")
        found[name] = value
    return found


def files_of(path):
    """An input, and every other file that is read with it: those in a folder, or a Shapefile's side files."""
    source = Path(path)
    others = list(source.rglob("*")) if source.is_dir() else []
    if source.suffix.lower() == ".shp":
        others = [source.with_suffix(suffix) for side in SHAPEFILE_SIDES for suffix in (side, side.upper())]
    return [path, *sorted(str(file) for file in others if file.is_file())]


def flags_in_help(seqjoin, command):
    """Maps each flag of a command to whether it takes a value. Asking the program keeps the two in step."""
    try:
        text = subprocess.run([seqjoin, command, "--help"], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise WorkflowError(f"config: cannot run {seqjoin} {command}; set seqjoin to the program ({error})") from None
    return {name: bool(value) for name, value in re.findall(r"^ +--([\w-]+)( \S)?", text, re.MULTILINE)}


def long_flags(words, takes_value):
    """Lists the name and value of each long flag. A switch's value is None."""
    found = []
    words = iter(words)
    for word in words:
        name, has_value, value = word.lstrip("-").partition("=")
        name = SHORT_FLAGS.get(name, name)
        if word.startswith("-") and name in takes_value:
            if not has_value:
                value = next(words, "") if takes_value[name] else None
            found.append((name, value))
    return found


def as_word(name, value):
    return f"--{name}" if value is None else f"--{name}={value}"


class Plan:
    """What the rules need. sources maps an index to its input, and joins a result to its indexes."""

    def __init__(self, config):
        settings = checked(config)
        self.seqjoin, self.kind, self.shards = settings["seqjoin"], settings["kind"], settings["shards"]
        self.threads, self.memory_mb = settings["threads"], settings["memory_mb"]
        self.tmp = ["--tmp", settings["tmp"]] if settings["tmp"] else []
        self.flags = [str(word) for word in settings["flags"]]
        self.index_kind, usual_format = KINDS[self.kind]

        known = flags_in_help(self.seqjoin, self.kind)
        self._given = long_flags(self.flags, known)
        self._reading = set(flags_in_help(self.seqjoin, "index")) - {"quiet", "stats"}
        self._index_flags = [str(word) for word in settings["index_flags"]]
        values = dict(self._given)
        for flag, setting in OWN_FLAGS.items():
            require(flag not in values, f"leave --{flag} out of flags, and set {setting}")
        offered = [extra for extra in EXTRAS if extra in known]
        require(all(extra in offered for extra in settings["extras"]), f"extras of {self.kind} are {', '.join(offered)}")

        if self.kind in MANY_GENOMES:
            require(not any(Path(path).is_dir() for path in settings["genomes"]), "genomes are files; list those of a folder")
            # The reference of snps may be a sample too, and then has one index.
            self.sources = by_name((name_of(path), path) for path in dict.fromkeys(settings["genomes"]))
            self.joins = {self.kind: [name_of(path) for path in settings["genomes"]]}
        elif settings["genomes"]:
            self.sources = by_name((name_of(path), path) for path in settings["genomes"])
            self.joins = by_name((f"{a}.vs.{b}", [a, b]) for a, b in itertools.combinations(self.sources, 2))
        else:
            self.sources = dict(zip("abc", settings["inputs"]))
            self.joins = {"join": list(self.sources)}
        self.flag_files = [value for _, value in self._given if value and Path(value).is_file()]

        results = Path(settings["results"])
        suffix = values.get("format", "tsv" if "pairs" in values else usual_format)
        self.index = str(results / "indexes" / "{source}.sjx")
        self.part = str(results / "parts" / "{join}" / f"{{shard}}-of-{self.shards}.part")
        self.result = str(results / f"{{join}}.{suffix}")
        self.extras = {extra: str(results / f"{{join}}.{EXTRAS[extra]}") for extra in settings["extras"]}

    def extra_flags(self, join):
        return [as_word(extra, path.replace("{join}", join)) for extra, path in self.extras.items()]

    def index_flags(self, source):
        """The flags that say how to read one input. For input b, --b-id takes the place of --id."""
        prefix = f"{source}-"
        own = [(name[len(prefix) :], value) for name, value in self._given if name.startswith(prefix)]
        common = [(name, value) for name, value in self._given if name not in dict(own)]
        return [as_word(name, value) for name, value in common + own if name in self._reading] + self._index_flags
