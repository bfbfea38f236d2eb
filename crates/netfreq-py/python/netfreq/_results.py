"""What a search returns."""

from __future__ import annotations

import collections
import dataclasses
import functools
import importlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from netfreq import _native

if TYPE_CHECKING:
    import pandas
    import polars

_ROWS_AT_ONCE = 8192
_ROWS_SHOWN = 10


@dataclasses.dataclass(frozen=True, kw_only=True, slots=True)
class Stats:
    """The figures of `netfreq stats`, which are the paper's Table 1.

    Attributes:
        n: The number of symbols, gaps not counted.
        sigma: The number of distinct symbols.
        documents: The number of documents.
        strings: The number of strings with positive net frequency.
        occurrences: The number of net occurrences.
        N: The total length of the strings.
        L: The total length of the net occurrences.
    """

    n: int
    sigma: int
    documents: int
    strings: int
    occurrences: int
    N: int
    L: int


def stats_of(figures: Sequence[int]) -> Stats:
    """Returns the figures that the native module gives in the order of the attributes."""
    names = (field.name for field in dataclasses.fields(Stats))
    return Stats(**dict(zip(names, figures, strict=True)))


class Row(tuple[Any, ...]):
    """A named tuple of the columns that were asked for. It has only those of these attributes.

    Attributes:
        string: A `str`; `bytes` for the unit "byte"; a tuple of integers for token ids.
        nf: The net frequency.
        freq: The number of occurrences, net or not.
        len: The length, in symbols.
        doc: The name of the document, or its `doc_index` if documents came from memory.
        doc_index: The position of the document in the corpus, from 0.
        start: The offset in that document; for a string, of its first net occurrence.
        end: `start + len`.
        source_doc: As `doc`, for the first other place where a span's first window starts.
        source_start: The offset of that place.
        strand: "+" if the document has the string there, and "-" if it has its reverse complement.
        source_strand: The same for a span's first window and its source.
        cohesion: How well the parts of the string hold together: the least pointwise mutual
            information over its splits.
        score: How much it looks like a term. It is this project's own measure, not the paper's.
        at: How many symbols of a stream had been read.
        share: How much of a benchmark's item a training document has, from 0 to 1.
        docs: The number of documents that have the string, or of training documents that have
            enough of the item.
        support: The sum of the net frequencies of the strings that are trimmed to this one.
        group: The label of the group that the string is typical of.
        against_freq: How often the string occurs in the text that it is compared with.
        log_ratio: The binary logarithm of how many times more common it is here than there.
        keyness: The log-likelihood of that difference, which is negative if it is rarer here.
        left: The text before an occurrence.
        right: The text after it.
        net: 1 if the occurrence is net, and otherwise 0.
        mappability: The mean share of the reads over a position that are unique, from 0 to 1.
    """

    __slots__ = ()
    _fields: tuple[str, ...]
    string: Any
    nf: int
    freq: int
    len: int
    doc: Any
    doc_index: int
    start: int
    end: int
    source_doc: Any
    source_start: int
    strand: str
    source_strand: str
    cohesion: float
    score: float
    at: int
    share: float
    docs: int
    support: int
    group: str
    against_freq: int
    log_ratio: float
    keyness: float
    left: Any
    right: Any
    net: int
    mappability: float

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (self._fields, tuple(self))


@functools.cache
def _row_maker(columns: tuple[str, ...]) -> Callable[[Iterable[object]], Row]:
    fields = collections.namedtuple("Row", columns)  # type: ignore[misc]
    row_type = type("Row", (fields, Row), {"__slots__": (), "__module__": "netfreq"})
    return functools.partial(tuple.__new__, row_type)


def _row(columns: tuple[str, ...], values: tuple[object, ...]) -> Row:
    return _row_maker(columns)(values)


def _require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(f"this needs {module}, which the extra netfreq[{extra}] has") from error


def pandas_type(arrow_type: Any) -> Any:
    """Keeps in Arrow memory what pandas would otherwise turn into an object for each row."""
    pandas, types = _require("pandas", "pandas"), _require("pyarrow", "pandas").types
    if types.is_integer(arrow_type) or types.is_floating(arrow_type):
        return None
    if types.is_large_string(arrow_type):
        return pandas.StringDtype("pyarrow")
    return pandas.ArrowDtype(arrow_type)


class Table(Sequence[Row]):
    """Rows in memory, held as columns: a sequence of `Row`.

    It has the Arrow PyCapsule interface, so `pyarrow.table(table)` and DuckDB take it as it is.
    """

    __slots__ = ("_columns", "_table")

    def __init__(self, table: _native.Table, columns: tuple[str, ...]) -> None:
        """Tables are made by `Corpus.top` and `Rows.batches`."""
        self._table, self._columns = table, columns

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self._columns

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a pandas DataFrame, with no Python object for each row. It needs pyarrow."""
        table = _require("pyarrow", "pandas").table(self)
        frame: pandas.DataFrame = table.to_pandas(types_mapper=pandas_type)
        return frame

    def to_polars(self) -> polars.DataFrame:
        """Returns a Polars DataFrame, with no Python object for each row."""
        frame: polars.DataFrame = _require("polars", "polars").DataFrame(_Stream(self))
        return frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Exports the columns without copying them."""
        return self._table.export()

    def __len__(self) -> int:
        return len(self._table)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        try:
            chosen = range(len(self))[index]
        except IndexError:
            raise IndexError("row index out of range") from None
        if isinstance(chosen, int):
            return next(self._rows(chosen, chosen + 1))
        if chosen.step == 1:
            return list(self._rows(chosen.start, chosen.stop))
        return [self[position] for position in chosen]

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._rows(start, start + _ROWS_AT_ONCE)

    def _rows(self, start: int, end: int) -> Iterator[Row]:
        lists = self._table.slice(start, end).lists()
        return map(_row_maker(self._columns), zip(*lists, strict=True))

    def __repr__(self) -> str:
        lines = [f"\n  {row!r}" for row in self[:_ROWS_SHOWN]]
        more = "\n  ..." if len(self) > _ROWS_SHOWN else ""
        return f"<netfreq.Table, length {len(self)}{''.join(lines)}{more}>"


class _Stream:
    """Only the columns of a table. Polars would take a sequence row by row."""

    def __init__(self, table: Table) -> None:
        self.__arrow_c_stream__ = table.__arrow_c_stream__


class Rows(Iterable[Row]):
    """Rows that are found as they are taken: an iterable of `Row`.

    Each loop or conversion is a new run. It holds only a few batches ahead of the reader, and
    ends when its iterator is dropped or closed.
    """

    __slots__ = ("_columns", "_start")

    def __init__(
        self, start: Callable[[Sequence[str]], _native.Stream], columns: tuple[str, ...]
    ) -> None:
        """Rows are made by `Corpus.all`, `Corpus.spans` and the like."""
        self._start, self._columns = start, columns

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self._columns

    def batches(self) -> Iterator[Table]:
        """Yields the rows in order, as tables of up to some thousands of rows. None is empty."""
        tables = self._head_and_batches()
        next(tables)
        yield from tables

    def _head_and_batches(self) -> Iterator[Table]:
        """Yields a table with no rows first, which tells the types even if no batch follows."""
        stream = self._start(self._columns)
        yield Table(stream.head(), self._columns)
        for table in stream:
            yield Table(table, self._columns)

    def to_pandas(self) -> pandas.DataFrame:
        """Returns all rows as a pandas DataFrame, as `Table.to_pandas` does."""
        for module in ("pandas", "pyarrow"):
            _require(module, "pandas")
        return self._collect().to_pandas()

    def to_polars(self) -> polars.DataFrame:
        """Returns all rows as a Polars DataFrame, as `Table.to_polars` does."""
        _require("polars", "polars")
        return self._collect().to_polars()

    def _collect(self) -> Table:
        return Table(self._start(self._columns).collect(), self._columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Starts a run, and exports it as a lazy Arrow stream. Its reader reports any error."""
        return self._start(self._columns).export()

    def __iter__(self) -> Iterator[Row]:
        for table in self.batches():
            yield from table

    def __repr__(self) -> str:
        return f"<netfreq.Rows of {', '.join(self._columns)}: iterate, to_pandas or to_polars>"
