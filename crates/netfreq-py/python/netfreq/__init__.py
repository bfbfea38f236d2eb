"""Finds the significant repeated strings of a corpus by their net frequency.

An occurrence of a repeated string is *net* when extending it by one symbol, to the left or to the
right, gives a string that occurs once. A string's *net frequency* is the number of its net
occurrences (Guo, Eades, Wirth and Zobel, CPM 2024).

>>> import netfreq
>>> corpus = netfreq.Corpus("rstkstcastarstast")
>>> corpus.query("st")
1
>>> [row.string for row in corpus.all()]
['ast', 'rst', 'st', 'sta']

`netfreq.phrases` finds the terms of a corpus with no options, and `netfreq.find` shows a string in
context. `netfreq.contamination` finds the items of a benchmark that are in training data. `Watch`
answers for a text that grows. `netfreq.dask` spreads a search over a cluster.
"""

from netfreq._contamination import contamination
from netfreq._corpus import Corpus, InputWarning
from netfreq._dedup import DedupSummary, dedup
from netfreq._native import __version__, kernel
from netfreq._options import DocumentOptions, FileOptions
from netfreq._phrases import find, phrases
from netfreq._results import Row, Rows, Stats, Table
from netfreq._watch import Watch, watch

__all__ = [
    "Corpus",
    "DedupSummary",
    "DocumentOptions",
    "FileOptions",
    "InputWarning",
    "Row",
    "Rows",
    "Stats",
    "Table",
    "Watch",
    "__version__",
    "contamination",
    "dedup",
    "find",
    "kernel",
    "phrases",
    "watch",
]
