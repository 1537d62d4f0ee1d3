#!/usr/bin/env bash
# Runs the workflow on Snakemake's local executor, and compares its results with direct joins.
set -euo pipefail
source "$(dirname "$0")/common.sh"

# write_shapefile STEM X Y writes the main file of a layer of one point.
write_shapefile() {
	python3 - "$@" <<-'EOF'
		import struct, sys
		x, y = map(float, sys.argv[2:])
		header = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 64) + struct.pack("<2i8d", 1000, 1, x, y, x, y, 0, 0, 0, 0)
		open(sys.argv[1] + ".shp", "wb").write(header + struct.pack(">2i", 1, 10) + struct.pack("<i2d", 1, x, y))
	EOF
}

# write_dbf FILE NAME writes a table of one row, with a column "name".
write_dbf() {
	python3 - "$@" <<-'EOF'
		import struct, sys
		header = struct.pack("<4BIHH20x", 3, 124, 1, 1, 1, 65, 9) + struct.pack("<11sc4xB15x", b"name", b"C", 8)
		open(sys.argv[1], "wb").write(header + b"\r " + sys.argv[2].encode().ljust(8) + b"\x1a")
	EOF
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
prepare

check_all_pairs --cores 2

run_workflow --cores 2 <<EOF
genomes: [my data/pylori g27.fa, my data/pylori sjm180.fa]
kind: align
flags: [--format, sam]
extras: [vcf, sv, plot]
EOF
pair="pylori g27.vs.pylori sjm180"
expect_same "$pair.sam" align --format sam "my data/pylori g27.fa" "my data/pylori sjm180.fa" --vcf direct.vcf --sv direct.sv
cmp <(grep -v ^#CHROM direct.vcf) <(grep -v ^#CHROM "my results/$pair.vcf") # the sample bears the name of its index
cmp direct.sv "my results/$pair.sv.tsv"
test -s "my results/$pair.png"

run_workflow --cores 2 <<EOF
genomes: [my data/aureus/col.fa, my data/aureus/n315.fa, my data/aureus/rf122.fa]
kind: compare
extras: [tree, clusters]
EOF
expect_same compare.tsv compare "my data/aureus/"{col,n315,rf122}.fa --tree direct.nwk
cmp direct.nwk "my results/compare.nwk"

run_workflow --cores 2 <<EOF
genomes: [my data/aureus/col.fa, my data/aureus/col.fa, my data/aureus/n315.fa, my data/aureus/rf122.fa]
kind: snps
extras: [core, vcf]
EOF
expect_same snps.tsv snps "my data/aureus/"{col,col,n315,rf122}.fa --core direct.fa
cmp direct.fa "my results/snps.core.fa"

# These share one results folder, so each also checks that changed settings leave nothing stale.
run_workflow --cores 2 <<EOF
inputs: [my data/pylori g27.fa, my data/pylori sjm180.fa]
kind: protein
flags: [-w, 100, -k, 3]
EOF
expect_same join.paf protein -w 100 -k 3 "my data/pylori g27.fa" "my data/pylori sjm180.fa"

run_workflow --cores 2 <<EOF
inputs: [my data/prices]
kind: series
flags: [-w, 20, --corr, 0.9, --column, Open, --format=jsonl]
EOF
expect_same join.jsonl series -w 20 --corr 0.9 --column Open --format jsonl "my data/prices"

run_workflow --cores 2 <<EOF
inputs: [my data/prices/ALFA.csv, my data/prices/BRVO.csv]
kind: series
flags: [-w, 20, --top, 3, --column, High, --b-column, Low]
EOF
expect_same join.tsv series -w 20 --top 3 --a-column High --b-column Low "my data/prices/"{ALFA,BRVO}.csv

run_workflow --cores 2 <<EOF
inputs: [my data/spatial/towns.csv, my data/spatial/airfields.csv]
kind: points
flags: [--eps, 50km, --id, name, --format, csv]
EOF
expect_same join.csv points --eps 50km --id name --format csv "my data/spatial/"{towns,airfields}.csv

# The second round changes only the names, which are in a side file.
write_shapefile "my data/well" 20.1 10.1
for name in Older Newer; do
	write_dbf "my data/well.dbf" "$name"
	run_workflow --cores 2 <<-EOF
		inputs: [my data/spatial/districts.geojson, my data/well.shp]
		kind: shapes
		flags: [--id, name]
	EOF
	expect_same join.tsv shapes --id name "my data/spatial/districts.geojson" "my data/well.shp"
done

# Debian has only Snakemake 7, so the profile for 8 and 9 must say what the tested one does.
settings_of() { grep -v -e '^#' -e '^executor:' "$repo/workflow/slurm/$1"; }
diff <(settings_of config.yaml) <(settings_of config.v8+.yaml | sed -E 's/^cluster-generic-submit-cmd/cluster/; s/-generic(-[a-z]+)-cmd/\1/')
echo "ok: the two Slurm profiles agree"
