"""The definition of net frequency by brute force, and the inputs that tests share."""

import collections
import os
import subprocess
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy

ROOT = Path(__file__).parents[3]


def net_occurrences(documents: Sequence[Any]) -> list[tuple[int, int, int, Any, int]]:
    """Returns the document, start, end, string and frequency of each, in text order."""
    spans = [
        (number, start, end)
        for number, document in enumerate(documents)
        for start in range(len(document))
        for end in range(start + 1, len(document) + 1)
    ]
    freq = collections.Counter(documents[number][start:end] for number, start, end in spans)
    return [
        (number, start, end, string, freq[string])
        for number, start, end in spans
        if freq[string := (text := documents[number])[start:end]] > 1
        and (start == 0 or freq[text[start - 1 : end]] == 1)
        and (end == len(text) or freq[text[start : end + 1]] == 1)
    ]


def rows_by_definition(documents: Sequence[Any]) -> list[tuple[Any, int, int, int]]:
    nf = collections.Counter(found[3:] for found in net_occurrences(documents))
    return sorted((string, count, freq, len(string)) for (string, freq), count in nf.items())


def random_dna(length: int, seed: int = 0) -> str:
    letters = numpy.frombuffer(b"ACGT", numpy.uint8)
    chosen = numpy.random.default_rng(seed).integers(0, 4, length, numpy.uint8)
    return letters[chosen].tobytes().decode()


def run_python(source: str, *arguments: object) -> str:
    """Runs a program in a new interpreter, and returns what it prints."""
    command = [sys.executable, "-c", textwrap.dedent(source), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=150, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def dom_of(page):
    """Returns the HTML of a page after Chromium has run it."""
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = ["chromium", *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={page.parent / 'profile'}", page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()
