"""The wheel of any target can be written on any machine."""

import runpy
import zipfile

import pytest
from conftest import ROOT

backend = runpy.run_path(str(ROOT / "python/build_backend.py"))


@pytest.mark.parametrize(
    ("version", "want"),
    [
        ("1.2.0", "1.2.0"),
        ("1.2.0-rc.1", "1.2.0rc1"),
        ("1.2.0-beta2", "1.2.0b2"),
        ("0.0.0-2026.gAb+dirty", "0.0.0+2026.gab.dirty"),
    ],
)
def test_versions(version, want):
    assert backend["python_version"](version) == want


def test_a_wheel_for_windows(tmp_path):
    (tmp_path / "seqjoin.exe").write_bytes(b"MZ")
    path = tmp_path / backend["write_wheel"](tmp_path, "windows/arm64", "1.2.0", tmp_path)
    assert path.name == "seqjoin-1.2.0-py3-none-win_arm64.whl"
    with zipfile.ZipFile(path) as wheel:
        assert wheel.read("seqjoin-1.2.0.data/scripts/seqjoin.exe") == b"MZ"
        recorded = [line.split(",")[0] for line in wheel.read("seqjoin-1.2.0.dist-info/RECORD").decode().splitlines()]
        assert recorded == wheel.namelist()
        assert "seqjoin/py.typed" in recorded
