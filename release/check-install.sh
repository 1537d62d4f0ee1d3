#!/usr/bin/env bash
# Installs the last commit from an archive, from the Debian package and with go install, and runs a join
# with each, outside the checkout. Needs Debian, and root or sudo. The package is removed again.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
module=github.com/seqjoin/seqjoin
version=0.0.0-check

fail() {
	echo "check-install: $*" >&2
	exit 1
}

as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }

# The slices of the two strains share most of their letters, and every installation must report the same.
check_join() {
	"$2" dna ecoli-mg1655.fa ecoli-dh1.fa >"$1.paf"
	awk -F '\t' 'NF >= 12 && $10 > $2 / 2 { found = 1 } END { exit !found }' "$1.paf" || fail "$1: the shared stretch was not found"
	cmp archive.paf "$1.paf" || fail "$1: the result differs from the archive's"
	echo "ok: $1 ($("$2" --version); regions: $(wc -l <"$1.paf"))"
}

check_archive() {
	tar -xzf "dist/seqjoin_${version}_linux_$arch.tar.gz"
	local command=./seqjoin_${version}_linux_$arch/seqjoin
	[[ $("$command" --version) == *"$version"* ]] || fail "the version was not stamped"
	! ldd "$command" &>/dev/null || fail "the binary is not static"
	check_join archive "$command"
}

check_package() (
	trap 'as_root dpkg --purge seqjoin' EXIT
	as_root dpkg -i "dist/seqjoin_${version}_$arch.deb"
	check_join package /usr/bin/seqjoin
	bash -c 'source /usr/share/bash-completion/completions/seqjoin && complete -p seqjoin'
)

# The module comes from the clone, and its dependencies from the usual cache, which gains no unpublished version.
check_go_install() {
	go -C source mod download
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$scratch/source.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
		GIT_ALLOW_PROTOCOL=file GOPRIVATE=$module GOPROXY="file://$(go env GOMODCACHE)/cache/download" GOSUMDB=off \
		GOMODCACHE=$scratch/modules GOBIN=$scratch/bin go install -modcacherw -trimpath "$module/cmd/seqjoin@main"
	check_join go-install bin/seqjoin
}

! dpkg -s seqjoin &>/dev/null || fail "the package seqjoin is installed, and this check would remove it"
arch=$(dpkg --print-architecture)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
git clone -q "$root" source
git -C source checkout -qB main
cp source/testdata/genomes/ecoli-{mg1655,dh1}.fa .

source/release/build.sh -v "$version" -t "linux/$arch" -o dist
(cd dist && sha256sum --check SHA256SUMS)
check_archive
check_package
[[ ! -e /usr/bin/seqjoin ]] || fail "the package left its command behind"
check_go_install
