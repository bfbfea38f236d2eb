"""Rows, tables and data frames."""

import pickle
import tracemalloc
from typing import Any

import pandas
import pyarrow
import pytest

from netfreq import Corpus, Row
from support import random_dna, run_python


def as_tuples(columns: dict[str, list[Any]]) -> list[tuple[Any, ...]]:
    hashable = [[tuple(v) if isinstance(v, list) else v for v in c] for c in columns.values()]
    return list(zip(*hashable, strict=True))


@pytest.mark.parametrize("source", ["北京a北京bab", b"\xff\0a\xff\0a", [1, 2, 9, 1, 2], "abc", [1]])
@pytest.mark.parametrize("method", ["all", "top", "occurrences"])
def test_frames_hold_the_rows(source: Any, method: str) -> None:
    result = getattr(Corpus(source), method)()
    frame = result.to_pandas()
    assert not any(map(pandas.api.types.is_object_dtype, frame.dtypes))
    for columns in (
        {name: frame[name].tolist() for name in frame},
        result.to_polars().to_dict(as_series=False),
        pyarrow.table(result).to_pydict(),
    ):
        assert tuple(columns) == result.columns
        assert as_tuples(columns) == list(result)


@pytest.mark.parametrize("unit", ["char", "byte", "u32"])
@pytest.mark.parametrize("method", ["to_pandas", "to_polars"])
def test_frames_take_no_object_for_each_row(unit: Any, method: str) -> None:
    text = random_dna(300_000)
    corpus = Corpus(list(text.encode()) if unit == "u32" else text, unit=unit)
    getattr(corpus.top(1, columns=["string"]), method)()
    for result in corpus.all(columns=["string"]), corpus.top(10**6, columns=["string"]):
        tracemalloc.start()
        frame = getattr(result, method)()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(frame) == corpus.stats().strings > 50_000
        # A pointer alone takes 8 bytes.
        assert peak < 4 * len(frame)


def test_batches_join_to_the_rows() -> None:
    rows = Corpus(random_dna(100_000)).all()
    batches = list(rows.batches())
    assert len(batches) > 1
    assert all(batches)
    assert [row for batch in batches for row in batch] == list(rows)


def test_a_table_is_a_sequence() -> None:
    table = Corpus(random_dna(100_000)).top(20_000)
    rows = list(table)
    assert len(table) == len(rows) == 20_000
    for index in 0, 8191, 8192, -1, slice(8000, 17_000), slice(9, 2), slice(None, None, -5000):
        assert table[index] == rows[index]
    with pytest.raises(IndexError):
        table[20_000]
    assert repr(rows[0]) in repr(table)


def test_a_row_is_a_named_tuple() -> None:
    row = Corpus("abab").top(columns=["nf", "string"])[0]
    assert isinstance(row, Row)
    assert repr(row) == repr(pickle.loads(pickle.dumps(row))) == "Row(nf=2, string='ab')"
    assert not hasattr(row, "freq")


def test_an_error_reaches_the_reader_of_an_arrow_stream() -> None:
    rows = Corpus(random_dna(1_000_000), memory=20 << 20).all()
    with pytest.raises(MemoryError, match="too small"):
        list(rows)
    with pytest.raises(pyarrow.ArrowException, match="too small"):
        pyarrow.table(rows)


def test_other_packages_are_optional() -> None:
    printed = run_python("""
        import sys
        sys.modules.update(dict.fromkeys(["numpy", "pandas", "pyarrow", "dask"]))
        import netfreq
        rows = netfreq.Corpus("abab").all()
        print(rows.to_polars().rows())
        for call in rows.to_pandas, lambda: __import__("netfreq.dask"):
            try:
                call()
            except ImportError as error:
                print(error)
    """).splitlines()
    assert printed[0] == "[('ab', 2, 2, 2)]"
    assert "netfreq[pandas]" in printed[1]
    assert "netfreq[dask]" in printed[2]
