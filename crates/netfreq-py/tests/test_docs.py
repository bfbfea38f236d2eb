"""The examples in the manual run, and the stubs match the native module."""

import doctest
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

import netfreq
from support import ROOT


@pytest.mark.parametrize("page", ["docs/python.md", "crates/netfreq-py/README.md"])
def test_examples(
    page: str, client: distributed.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text("utf-8").replace("```", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {"client": client}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
        examples
    )
    assert failed == 0 < attempted


def test_the_package_docstring() -> None:
    failed, attempted = doctest.testmod(netfreq)
    assert failed == 0 < attempted


def test_the_wheel_has_stubs_that_match(tmp_path: Path) -> None:
    assert (Path(netfreq.__file__).parent / "py.typed").exists()
    (tmp_path / "_native.pyi").write_bytes(
        Path(netfreq.__file__).with_name("_native.pyi").read_bytes()
    )
    # Checked apart from the package, whose other imports take mypy long to follow.
    program = (
        "import sys, netfreq._native, mypy.stubtest as stubtest;"
        "sys.modules['_native'] = netfreq._native;"
        "sys.exit(stubtest.test_stubs(stubtest.parse_options(['_native'])))"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
