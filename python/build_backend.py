"""Build the wheel: the package, and the command as a script of it.

pip calls build_wheel, which compiles the command with Go. release/build.sh runs this file on a command that it has built.
Only the standard library is used, so a build downloads no Python package.
"""

import argparse
import base64
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import time
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

# The command is static, so one wheel serves both C libraries of Linux. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}

# Zip has no earlier time than 1980.
EARLIEST_TIME = 315532800


class UnsupportedOperation(Exception):
    """The name by which PEP 517 refuses a source distribution."""


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    raise UnsupportedOperation("the source of seqjoin is its whole repository; build a wheel from a checkout")


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    """Compile the command for this machine, and return the name of its wheel."""
    if not shutil.which("go") or not (ROOT / "go.mod").exists():
        raise SystemExit("building seqjoin needs Go 1.26 or later, and the whole checkout; or install a released wheel")
    system, processor = output_of("go", "env", "GOHOSTOS", "GOHOSTARCH").split()
    if f"{system}/{processor}" not in PLATFORMS:
        raise SystemExit(f"there is no wheel for {system}/{processor}, only for {', '.join(PLATFORMS)}")
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"CGO_ENABLED": "0", "GOOS": system, "GOARCH": processor}
        command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", folder + os.sep, "./cmd/seqjoin"]
        subprocess.run(command, cwd=ROOT, env=environment, check=True)
        shutil.copy(ROOT / "LICENSE", folder)
        return write_wheel(Path(folder), f"{system}/{processor}", checkout_version(), Path(wheel_directory))


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.strip()


def checkout_version() -> str:
    try:
        return output_of("git", "describe", "--tags", "--exact-match", "--match", "v[0-9]*").removeprefix("v")
    except (OSError, subprocess.CalledProcessError):
        return "0.0.0-source"


def python_version(version: str) -> str:
    """Spell a semantic version as PEP 440 does: 1.2.0-rc.1 is 1.2.0rc1, and any other suffix is a local part."""
    match = re.fullmatch(r"(\d+\.\d+\.\d+)(?:-(alpha|beta|rc)\.?(\d+))?([-+.].*)?", version)
    if not match:
        raise SystemExit(f"{version!r} is not a version")
    release, stage, number, rest = match.groups(default="")
    stage = {"alpha": "a", "beta": "b"}.get(stage, stage)
    local = ".".join(re.findall(r"[0-9a-z]+", rest.lower()))
    return release + stage + number + (f"+{local}" if local else "")


def metadata(version: str, licences: list[Path]) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = [
        "Metadata-Version: 2.4",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License-Expression: {project['license']}",
        *(f"License-File: {licence.name}" for licence in licences),
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in project["dependencies"]),
        "Description-Content-Type: text/markdown",
    ]
    return "\n".join(lines) + "\n\n" + (ROOT / "docs/python.md").read_text(encoding="utf-8")


def write_wheel(built: Path, target: str, version: str, folder: Path) -> str:
    """Pack the command and the licences in `built` with the package. The same files give the same bytes."""
    version, platforms = python_version(version), PLATFORMS[target]
    command = built / ("seqjoin.exe" if target.startswith("windows") else "seqjoin")
    script, info = f"seqjoin-{version}.data/scripts/{command.name}", f"seqjoin-{version}.dist-info"
    licences, package = sorted(built.glob("LICENSE*")), HERE / "src/seqjoin"
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in platforms.split("."))

    files = {f"seqjoin/{path.name}": path.read_bytes() for path in sorted([*package.glob("*.py"), package / "py.typed"])}
    files[script] = command.read_bytes()
    files |= {f"{info}/licenses/{licence.name}": licence.read_bytes() for licence in licences}
    files[f"{info}/METADATA"] = metadata(version, licences).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: seqjoin\nRoot-Is-Purelib: false\n{tags}".encode()
    record = "".join(f"{path},sha256={digest(data)},{len(data)}\n" for path, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"seqjoin-{version}-py3-none-{platforms}.whl"
    made = time.gmtime(max(int(os.environ.get("SOURCE_DATE_EPOCH", 0)), EARLIEST_TIME))[:6]
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path, made)
            entry.create_system = 3  # Unix, whose modes these are
            entry.external_attr = (0o100755 if path == script else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the wheel of a command that is built already.")
    parser.add_argument("built", type=Path, help="the folder with the command and its licences")
    parser.add_argument("target", choices=PLATFORMS)
    parser.add_argument("version")
    parser.add_argument("folder", type=Path, help="where the wheel goes")
    write_wheel(**vars(parser.parse_args()))
