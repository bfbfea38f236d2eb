"""The choice of vector instructions, which is made once in a process."""

import os
import subprocess
import sys


def run_with(kernel: str, code: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "NETFREQ_KERNEL": kernel}
    command = [sys.executable, "-c", f"import netfreq; {code}"]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_the_variable_forces_a_kernel() -> None:
    code = "print(netfreq.kernel(), netfreq.Corpus('mississippi').stats().strings)"
    assert run_with("portable", code).stdout == "portable 3\n"


def test_an_unknown_kernel_is_a_value_error() -> None:
    for code in ["netfreq.kernel()", "netfreq.Corpus('abab')"]:
        assert "ValueError: NETFREQ_KERNEL names no kernel" in run_with("fast", code).stderr
