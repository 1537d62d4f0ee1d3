#!/usr/bin/env bash
# Runs the workflow on Snakemake's local executor, and compares its results with direct joins.
set -euo pipefail
source "$(dirname "$0")/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
prepare

check_all_pairs --cores 2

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
flags: [-w, 20, --corr, 0.9]
EOF
expect_same join.tsv series -w 20 --corr 0.9 "my data/prices"

run_workflow --cores 2 <<EOF
inputs: [my data/spatial/towns.csv, my data/spatial/airfields.csv]
kind: points
index_flags: [--id, name]
flags: [--eps, 50km, --id, name]
EOF
expect_same join.tsv points --eps 50km --id name "my data/spatial/"{towns,airfields}.csv

run_workflow --cores 2 <<EOF
inputs: [my data/spatial/districts.geojson, my data/spatial/railways.csv]
kind: shapes
EOF
expect_same join.tsv shapes "my data/spatial/"{districts.geojson,railways.csv}
