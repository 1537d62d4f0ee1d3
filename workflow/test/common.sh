# Shared by local.sh and slurm.sh. Paths and names have blanks, to check the quoting.
repo=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# prepare builds seqjoin and copies the samples into the current folder.
prepare() {
	go build -C "$repo" -o "$PWD/my tools/seqjoin" ./cmd/seqjoin
	mkdir "my data" "my tmp"
	cp -R "$repo"/testdata/{aureus,prices,spatial} "my data"
	cp "$repo/testdata/genomes/pylori-g27.fa" "my data/pylori g27.fa"
	cp "$repo/testdata/genomes/pylori-sjm180.fa" "my data/pylori sjm180.fa"
	gzip <"$repo/testdata/genomes/pylori-g27.fa" >"my data/g27's twin.fa.gz"
}

# run_workflow takes settings on standard input, and Snakemake's flags as arguments.
run_workflow() {
	cat >config.yaml <<-EOF
		$(cat)
		seqjoin: my tools/seqjoin
		results: my results
		tmp: my tmp
		shards: 2
		threads: 1
		memory_mb: 128
	EOF
	if ! timeout --foreground 300 snakemake --snakefile "$repo/workflow/Snakefile" --configfile config.yaml "$@" >snakemake.log 2>&1; then
		cat snakemake.log >&2
		return 1
	fi
}

# expect_same RESULT ARGUMENT... compares a result with the direct join, which must find something.
expect_same() {
	local result="my results/$1"
	shift
	"my tools/seqjoin" "$@" -q -o direct
	if (($(wc -l <direct) < 2)); then
		echo "too few results to compare: seqjoin $*" >&2
		return 1
	fi
	cmp direct "$result"
	echo "ok: $result equals seqjoin $*"
}

check_all_pairs() {
	local a="my data/pylori g27.fa" b="my data/pylori sjm180.fa" c="my data/g27's twin.fa.gz"
	run_workflow "$@" <<-EOF
		genomes: [$a, $b, $c]
		flags: [-c, -w, 100, -k, 3]
	EOF
	expect_same "pylori g27.vs.pylori sjm180.paf" dna -c -w 100 -k 3 "$a" "$b"
	expect_same "pylori g27.vs.g27_s twin.paf" dna -c -w 100 -k 3 "$a" "$c"
	expect_same "pylori sjm180.vs.g27_s twin.paf" dna -c -w 100 -k 3 "$b" "$c"
}
