"""Net frequency among the latest symbols of a text that grows."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import NoReturn, Unpack, cast

from netfreq import _arguments, _native
from netfreq._arguments import ROW, Column, Path, RankBy, String, Unit, Words
from netfreq._corpus import Corpus, warn_of_notices
from netfreq._options import DocumentOptions, FileOptions, pairs
from netfreq._results import Table

_OF_REPORTS = ("at", *_arguments.OF_PLAIN_ROWS)


class Watch:
    """A text that grows at its end, and the net frequencies among its latest symbols.

    A symbol takes amortised constant time to enter or leave, and about 70 bytes while it is in the
    window. Gaps do not count as symbols. The start of the window is the edge of a document.
    Threads may share it, and then take turns.

    >>> watch = Watch(8, unit="word")
    >>> for line in ["disk is full", "job done", "the disk is full"]:
    ...     watch.push_document(line)
    >>> watch.at, len(watch), watch.query("disk is full"), watch.query("is full")
    (9, 8, 0, 2)
    """

    __slots__ = ("__weakref__", "_watch")

    def __init__(
        self,
        window: int | None = None,
        *,
        threads: int | None = None,
        memory: int | None = None,
        **options: Unpack[DocumentOptions],
    ) -> None:
        """Starts with no text.

        Args:
            window: How many of the latest symbols it keeps. By default it keeps all.
            threads: As for `Corpus`, for what searches a `snapshot`.
            memory: As for `Corpus`.
            **options: See `DocumentOptions`. The default unit is "char". With `both_strands` or
                `unique_docs`, each question searches a `snapshot`.
        """
        settings = _arguments.settings(threads, memory, pairs(options, has_files=False))
        self._watch = _native.Watch(_window(window), settings)

    def push(self, symbols: String, /) -> None:
        """Appends to the current document, and drops what is then too old.

        Each call has its own clean-up, so split no word and no CRLF between two. With
        `docs="line"` a line end ends the document, and so does a `separator` among token ids. A
        call that fails or is interrupted may have added a part.
        """
        self._watch.push(symbols, False)

    def end_document(self) -> None:
        """Ends the current document. No string goes across."""
        self._watch.end_document()

    def push_document(self, symbols: String, /) -> None:
        """Does `push`, and ends the document unless a line end or separator has done so."""
        self._watch.push(symbols, True)

    def drop_oldest(self, count: int = 1, /) -> int:
        """Drops so many of the oldest symbols, and returns how many there were."""
        return self._watch.drop_oldest(_arguments.count("count", count))

    @property
    def at(self) -> int:
        """The number of symbols that have been pushed."""
        return self._watch.sizes()[0]

    @property
    def unit(self) -> Unit:
        """What one symbol is."""
        return cast("Unit", self._watch.unit())

    def query(self, string: String, /) -> int:
        """Returns the net frequency of a string in the window, in time with its length."""
        return self._watch.query(string, True)

    def frequency(self, string: String, /) -> int:
        """Returns how often a string occurs in the window, net or not."""
        return self._watch.query(string, False)

    def top(
        self,
        n: int | None = 10,
        *,
        by: RankBy = "nf",
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        columns: Iterable[Column] = ROW,
    ) -> Table:
        """Returns what `Corpus.top` would for the window, or all rows if `n` is `None`.

        Places are those in the whole stream. Scores and a ranking by "freq" search a `snapshot`.
        """
        names = _arguments.columns(columns, _OF_REPORTS)
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        lists = _word_lists(self._watch, stop_words, exclude)
        selection = self._watch.select(_count(n), by, kept, lists, names, False)
        return Table(self._watch.top(selection), names)

    def snapshot(self) -> Corpus:
        """Returns a copy of the documents with symbols in the window, for any other question."""
        return Corpus._of(self._watch.snapshot())

    def __len__(self) -> int:
        """Returns the number of symbols in the window."""
        return self._watch.sizes()[1]

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Watch cannot be pickled: save its snapshot")

    def __repr__(self) -> str:
        return f"<netfreq.Watch unit={self.unit!r} at={self.at} len={len(self)}>"


def watch(
    paths: Path | Iterable[Path],
    /,
    *,
    window: int | None = None,
    every: int = 1000,
    n: int | None = 10,
    by: RankBy = "nf",
    min_len: int = 1,
    max_len: int | None = None,
    min_nf: int = 1,
    supermaximal: bool = False,
    stop_words: Words | None = None,
    exclude: Words | None = None,
    columns: Iterable[Column] = ROW,
    threads: int | None = None,
    memory: int | None = None,
    **options: Unpack[FileOptions],
) -> Iterator[Table]:
    """Reads files and pipes as data arrives, and yields the reports of `netfreq watch`.

    There is one table after every `every` symbols, and one at the end. Its first column is "at",
    the symbols read so far, unless `columns` has that. "-" is standard input. The other arguments
    are those of `Watch`, `Watch.top` and `Corpus.read`.
    """
    names = _arguments.columns(columns, _OF_REPORTS)
    names = names if "at" in names else ("at", *names)
    settings = _arguments.settings(threads, memory, pairs(options, has_files=True))
    native = _native.Watch(_window(window), settings)
    kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
    lists = _word_lists(native, stop_words, exclude)
    selection = native.select(_count(n), by, kept, lists, names, True)
    inputs, every = _arguments.paths(paths), _arguments.count("every", every, least=1)

    def reports() -> Iterator[Table]:
        for table in native.follow(inputs, every, selection):
            warn_of_notices(native)
            yield Table(table, names)
        warn_of_notices(native)

    return reports()


def _window(window: int | None) -> int | None:
    return None if window is None else _arguments.count("window", window, least=1)


def _count(n: int | None) -> int:
    return sys.maxsize if n is None else _arguments.count("n", n)


def _word_lists(
    native: _native.Watch, stop_words: Words | None, exclude: Words | None
) -> list[_native.WordList | None]:
    lists = [
        None if source is None else native.word_list(*_arguments.words(name, source))
        for name, source in (("stop_words", stop_words), ("exclude", exclude))
    ]
    for words in filter(None, lists):
        warn_of_notices(words, stacklevel=4)
    return lists
