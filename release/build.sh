#!/usr/bin/env bash
# Builds static archives, Debian packages, wheels and their checksums. Needs Go, GNU tar, zip, dpkg-deb and Python 3.11.
set -euo pipefail
umask 022
root=$(cd "$(dirname "$0")/.." && pwd)

known_targets=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64)
usage="usage: release/build.sh [-v VERSION] [-t OS/ARCH]... [-o FOLDER]
  -v  a version such as 1.2.0 or 1.2.0-rc.1; the default is the commit's tag, else its date and hash
  -t  a target, of ${known_targets[*]}; the default is all
  -o  where the files go; the default is dist in the checkout"

refuse() {
	printf 'release: %s\n%s\n' "$1" "$usage" >&2
	exit 2
}

version_from_git() {
	local name
	name=$(git describe --tags --exact-match --match 'v[0-9]*' 2>/dev/null) ||
		name=$(TZ=UTC git log -1 --date=format-local:%Y%m%d%H%M%S --format=0.0.0-%cd.g%h) || return
	[[ -z $(git status --porcelain) ]] || name+=+dirty
	echo "$name"
}

# A static binary holds its libraries, whose licences ask that their notices travel with it.
library_licences() {
	local module folder
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/seqjoin | sort -u
	} | while read -r module folder; do
		printf '==== %s\n\n' "$module"
		find "$folder/" -maxdepth 2 -type f ! -name '*.go' \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -name FTL.TXT \) -print0 |
			sort -z | xargs -0r cat
		echo
	done
}

# Times are the commit's, so that a build can be repeated to the byte.
fix_times() { find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +; }

build_archive() (
	name=$1
	export CGO_ENABLED=0 GOOS=$2 GOARCH=$3
	mkdir "$stage/$name"
	go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/seqjoin
	cp -R LICENSE README.md docs "$stage/$name"
	library_licences >"$stage/$name/LICENSE-LIBRARIES"
	fix_times "$stage/$name"
	cd "$stage"
	if [[ $GOOS == windows ]]; then
		find "$name" | sort | TZ=UTC zip -qX "files/$name.zip" -@
	else
		tar --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -n >"files/$name.tar.gz"
	fi
)

build_package() {
	local unpacked=$stage/$1 arch=$2 tree=$stage/debian-$2
	local doc=$tree/usr/share/doc/seqjoin
	# Debian sorts a tilde before the release, as semantic versions do a hyphen.
	local debian_version=${version//-/\~}
	mkdir -p "$tree/DEBIAN" "$doc"
	install -D "$unpacked/seqjoin" "$tree/usr/bin/seqjoin"
	cp -R "$unpacked/README.md" "$unpacked/docs" "$doc"
	cat "$unpacked/LICENSE" "$unpacked/LICENSE-LIBRARIES" >"$doc/copyright"
	add_completion bash "$tree/usr/share/bash-completion/completions/seqjoin"
	add_completion zsh "$tree/usr/share/zsh/vendor-completions/_seqjoin"
	add_completion fish "$tree/usr/share/fish/vendor_completions.d/seqjoin.fish"
	(cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
	cat >"$tree/DEBIAN/control" <<-END
		Package: seqjoin
		Version: $debian_version
		Architecture: $arch
		Maintainer: The seqjoin authors
		Installed-Size: $(du -sk --apparent-size "$tree/usr" | cut -f1)
		Section: science
		Priority: optional
		Homepage: https://github.com/seqjoin/seqjoin
		Description: exact similarity joins of genomes, time series, points and shapes
		 seqjoin finds every pair of similar stretches in genomes or time series,
		 and every close pair of points or shapes.
	END
	fix_times "$tree"
	dpkg-deb --root-owner-group -Zgzip --build "$tree" "$stage/files/seqjoin_${version}_$arch.deb" >/dev/null
}

# The package's own binary may be for another machine.
add_completion() {
	[[ -x $stage/native ]] || CGO_ENABLED=0 go build -trimpath -o "$stage/native" ./cmd/seqjoin
	mkdir -p "$(dirname "$2")"
	"$stage/native" completion "$1" >"$2"
}

version='' targets=() out=$root/dist
while getopts :v:t:o:h flag; do
	case $flag in
	v) version=$OPTARG ;;
	t)
		printf '%s\n' "${known_targets[@]}" | grep -xF -- "$OPTARG" >/dev/null || refuse "unknown target '$OPTARG'"
		[[ " ${targets[*]} " == *" $OPTARG "* ]] || targets+=("$OPTARG")
		;;
	o) out=$(realpath -m -- "$OPTARG") ;;
	h) echo "$usage" && exit ;;
	:) refuse "-$OPTARG needs a value" ;;
	*) refuse "unknown flag -$OPTARG" ;;
	esac
done
((OPTIND > $#)) || refuse "unexpected argument '${!OPTIND}'"
((${#targets[@]})) || targets=("${known_targets[@]}")

cd "$root"
[[ -n $version ]] || version=$(version_from_git) || refuse "this is no git checkout; give the version with -v"
version=${version#v}
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+([-+][0-9A-Za-z.+-]+)?$ ]] || refuse "'$version' is not a version"
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH LC_ALL=C

# Nothing reaches the folder until every target is built.
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/files"
for target in "${targets[@]}"; do
	echo "building $target" >&2
	os=${target%/*} arch=${target#*/}
	name=seqjoin_${version}_${os}_$arch
	build_archive "$name" "$os" "$arch"
	python3 python/build_backend.py "$stage/$name" "$target" "$version" "$stage/files"
	[[ $os != linux ]] || build_package "$name" "$arch"
done

cd "$stage/files"
files=(*)
sha256sum -- "${files[@]}" >SHA256SUMS
mkdir -p "$out"
mv -- * "$out"
printf '%s\n' "${files[@]/#/"$out"/}" "$out/SHA256SUMS"
