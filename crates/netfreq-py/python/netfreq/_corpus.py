"""A corpus, and the questions that it answers."""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Iterable, Sequence
from typing import NoReturn, Self, TypeAlias, Unpack, cast

from netfreq import _arguments, _native
from netfreq._arguments import (
    OCCURRENCE,
    ROW,
    SPAN,
    Column,
    Fields,
    Keep,
    Path,
    RankBy,
    String,
    Unit,
    Words,
)
from netfreq._options import DocumentOptions, FileOptions, pairs
from netfreq._results import Rows, Stats, Table, stats_of


class InputWarning(UserWarning):
    """Something was detected, replaced or skipped in reading."""


def warn_of_notices(
    source: _native.Corpus | _native.WordList | _native.Watch, stacklevel: int = 3
) -> None:
    """Turns what was noted in reading into warnings."""
    for notice in source.notices():
        warnings.warn(notice, InputWarning, stacklevel=stacklevel)


class Corpus:
    """Documents, prepared for questions about net frequency.

    A corpus never changes. Threads may share it, and forked processes may inherit it. Its methods
    release the GIL while they work, and Ctrl-C interrupts them.

    Errors are built-in exceptions: `OSError` from the file system, `MemoryError` if the work does
    not fit, `TypeError`, and `ValueError` for a wrong option, malformed input or a damaged index.
    """

    __slots__ = ("__weakref__", "_corpus", "_file_options", "_unique")

    def __init__(
        self,
        documents: String | Iterable[String | float | None],
        /,
        *,
        threads: int | None = None,
        memory: int | None = None,
        **options: Unpack[DocumentOptions],
    ) -> None:
        """Takes documents from memory. Nothing in them changes unless an option asks for it.

        Args:
            documents: One document (a `str`, `bytes`, or a sequence or array of token ids), or any
                iterable of them: a list, a generator, a column, a two-dimensional array. Among
                them, `None` and NaN are empty documents, with an `InputWarning`.
            threads: How many threads each call uses. The default is one for each core.
            memory: The most bytes that the corpus and one run may take together. Python's own
                memory, and results that are kept, come on top.
            **options: See `DocumentOptions`.
        """
        source, options["unit"] = _arguments.documents(documents, options.get("unit"))
        settings = _arguments.settings(threads, memory, pairs(options, has_files=False))
        self._corpus = _native.Corpus.from_documents(source, settings, None)
        self._unique = _native.Unique(self._corpus)
        self._file_options: Sequence[tuple[str, str]] = ()
        warn_of_notices(self._corpus)

    @classmethod
    def read(
        cls,
        paths: Path | Iterable[Path],
        /,
        *,
        threads: int | None = None,
        memory: int | None = None,
        **options: Unpack[FileOptions],
    ) -> Self:
        """Reads files, directories and archives, or one index, as the command line does.

        What the command line would note about the input becomes an `InputWarning`.

        Args:
            paths: One path or several. "-" is standard input.
            threads: As for `Corpus`.
            memory: As for `Corpus`.
            **options: See `FileOptions`.
        """
        settings = _arguments.settings(threads, memory, pairs(options, has_files=True))
        corpus = _native.Corpus.read(_arguments.paths(paths), settings, None)
        warn_of_notices(corpus)
        return cls._of(corpus, settings[0])

    @classmethod
    def open(cls, path: Path, /, *, threads: int | None = None, memory: int | None = None) -> Self:
        """Memory-maps an index that `save` or `netfreq index` wrote, in constant time."""
        return cls._of(_native.Corpus.open(path, _arguments.settings(threads, memory, [])))

    @classmethod
    def _of(cls, corpus: _native.Corpus, file_options: Sequence[tuple[str, str]] = ()) -> Self:
        self = cls.__new__(cls)
        self._corpus, self._unique = corpus, _native.Unique(corpus)
        self._file_options = file_options
        return self

    def save(self, path: Path, /, *, text_only: bool = False) -> None:
        """Writes the file that `netfreq index` writes. It appears whole or not at all.

        Args:
            path: The file, which is replaced if it exists, unless the text was read from it.
            text_only: Stores only the prepared text, which is all that shards need.
        """
        self._corpus.save(path, bool(text_only))

    def verify(self) -> None:
        """Checks every byte of the index that this was opened from, or raises `ValueError`."""
        self._corpus.verify()

    def fingerprint(self) -> str:
        """Identifies the text, its document names and its reading options, on every machine."""
        return self._corpus.fingerprint()

    @property
    def unit(self) -> Unit:
        """What one symbol is."""
        return cast("Unit", self._corpus.unit())

    def query(self, string: String, /) -> int:
        """Returns the net frequency of a string, after the clean-up that the corpus had.

        The first queries scan the text. Once that has cost as much as a dictionary of all answers
        does, one is built. An index has it already.
        """
        return self._corpus.query(string)

    def query_many(self, strings: Iterable[String], /) -> list[int]:
        """Returns the net frequency of each string, in order. It is faster than a loop."""
        if isinstance(strings, str | bytes | bytearray):
            raise TypeError("query_many takes several strings: use query for one")
        return self._corpus.query_many(_arguments.items(strings, "strings"))

    def frequency(self, string: String, /) -> int:
        """Returns how often a string occurs, net or not. It takes a pass over the text."""
        return self._corpus.frequencies([string])[0]

    def frequencies(self, strings: Iterable[String], /) -> list[int]:
        """Returns how often each string occurs, in order, with one pass for many."""
        if isinstance(strings, str | bytes | bytearray):
            raise TypeError("frequencies takes several strings: use frequency for one")
        return self._corpus.frequencies(_arguments.items(strings, "strings"))

    def all(
        self,
        *,
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        columns: Iterable[Column] = ROW,
        shard: tuple[int, int] | None = None,
    ) -> Rows:
        """Returns every string with positive net frequency, lazily and in lexicographic order.

        Args:
            min_len: Keeps strings of at least this many symbols.
            max_len: Keeps strings of at most this many symbols.
            min_nf: Keeps strings with at least this net frequency.
            supermaximal: Keeps strings whose occurrences are all net.
            stop_words: Drops strings that begin or end with one of these: a list of words, or a
                file with one on each line. They get the clean-up that the corpus had.
            exclude: Drops strings that are in such a list.
            columns: Any of the attributes of `Row`, in any order.
            shard: `(i, n)` computes only the i-th of n consecutive parts, counted from 0.
        """
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = self._narrow(_native.Request.rows(kept), stop_words, exclude, shard)
        return self._rows(request, _arguments.columns(columns, _arguments.OF_ROWS))

    def top(
        self,
        n: int = 25,
        *,
        by: RankBy = "nf",
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        columns: Iterable[Column] = ROW,
        shard: tuple[int, int] | None = None,
    ) -> Table:
        """Returns the `n` strings with the highest net frequency, or whatever `by` names.

        Of equals the longer comes first, and then the lexicographically smaller. The options are
        those of `all`.
        """
        names = _arguments.columns(columns, _arguments.OF_ROWS)
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = _native.Request.top(kept, by, _arguments.count("n", n))
        return self._rows(self._narrow(request, stop_words, exclude, shard), names)._collect()

    def occurrences(
        self,
        *,
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        columns: Iterable[Column] = OCCURRENCE,
    ) -> Rows:
        """Returns every net occurrence of the strings that `all` would give, in text order.

        There are no columns of counts or scores. The search ends before the first row comes, and
        holds two bits for each symbol.
        """
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = self._narrow(_native.Request.occurrences(kept), stop_words, exclude, None)
        return self._rows(request, _arguments.columns(columns, _arguments.OF_OCCURRENCES))

    def spans(
        self,
        *,
        min_len: int | None = None,
        keep: Keep | None = None,
        against: Against | None = None,
        against_field: Fields | None = None,
        against_id_field: str | None = None,
        columns: Iterable[Column] = SPAN,
    ) -> Rows:
        """Returns the passages that duplicate other text, in text order.

        Any `min_len` consecutive symbols are a duplicate if they also occur at an earlier position,
        unless `keep` or `against` says otherwise. With both, they are one if either says so.

        Args:
            min_len: The minimum length of a duplicate. The default is 100, or 50 for words and
                tokens.
            keep: Which occurrence of repeated text to keep: "first" or "none".
            against: Text is a duplicate if it occurs here: one or more `Corpus` with the same unit
                and clean-up, documents, or files and indexes as `pathlib.Path`. Files are read with
                the options that `read` was given.
            against_field: The field or fields to read from those files, or "" for plain text.
            against_id_field: The field that names the documents in those files.
            columns: Any of the attributes of `Row` but counts and scores, in any order.
        """
        names = _arguments.columns(columns, _arguments.OF_SPANS)
        request = _native.Request.spans(_arguments.span_len(min_len), keep)
        return self._rows(
            request, names, references_of(self, against, against_field, against_id_field)
        )

    def unique(self, *, kmer: int | None = None, columns: Iterable[Column] = SPAN) -> Rows:
        """Returns the minimal unique substrings, in text order.

        Those occur once, while all their proper substrings repeat. The corpus keeps what this
        finds, in two bits for each symbol.

        Args:
            kmer: Returns the merged ranges that are covered by a string of this many symbols that
                occurs once: where a read of that length can be placed.
            columns: Any of "doc", "doc_index", "start", "end", "len" and "string".
        """
        names = _arguments.columns(columns, _arguments.OF_UNIQUE)
        if kmer is None:
            return Rows(self._unique.ranges, names)
        return self._rows(_native.Request.mappable(_arguments.count("kmer", kmer, least=1)), names)

    def unique_lengths(self, doc: int | str | None = None) -> memoryview:
        """Returns for each position the length of the shortest unique string that starts there.

        It is 0 where there is none. The result is a read-only view of unsigned 32-bit integers,
        which `numpy.asarray` takes without a copy. Only the first call searches, as in `unique`.

        Args:
            doc: The index or the name of one document. By default all are joined, with nothing
                between them.
        """
        documents = range(self._corpus.sizes()[2])
        if doc is not None:
            try:
                index = self._unique.document(doc) if isinstance(doc, str) else documents[doc]
            except IndexError:
                raise IndexError(f"the corpus has {len(documents)} documents") from None
            documents = range(index, index + 1)
        return memoryview(self._unique.lengths(documents.start, documents.stop)).cast("I")

    def stats(
        self,
        *,
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        shard: tuple[int, int] | None = None,
    ) -> Stats:
        """Returns the size of the corpus, and totals over the strings that `all` would give."""
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = self._narrow(_native.Request.rows(kept), stop_words, exclude, shard)
        return stats_of(self._corpus.stats(request))

    def _rows(
        self,
        request: _native.Request,
        columns: tuple[Column, ...],
        references: Sequence[_native.Corpus] = (),
    ) -> Rows:
        return Rows(functools.partial(self._corpus.results, request, references), columns)

    def _narrow(
        self,
        request: _native.Request,
        stop_words: Words | None,
        exclude: Words | None,
        shard: tuple[int, int] | None,
    ) -> _native.Request:
        """Adds the word lists and the shard to a request for strings."""
        lists = self._word_list("stop_words", stop_words), self._word_list("exclude", exclude)
        request = request.with_lists(*lists)
        return request if shard is None else request.with_shard(*_arguments.shard(shard))

    def _word_list(self, name: str, source: Words | None) -> _native.WordList | None:
        if source is None:
            return None
        words = self._corpus.word_list(*_arguments.words(name, source))
        warn_of_notices(words, stacklevel=5)
        return words

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Corpus cannot be pickled: save it, and open it in the other process")

    def __repr__(self) -> str:
        n, _, documents = self._corpus.sizes()
        return f"<netfreq.Corpus unit={self.unit!r} n={n} documents={documents}>"


Against: TypeAlias = (
    Corpus | Iterable[Corpus] | Path | Iterable[Path] | String | Iterable[String | float | None]
)


def corpora_in(against: object) -> list[_native.Corpus]:
    """Returns the corpora if `against` is one or a list of them, and otherwise none."""
    listed = against if isinstance(against, list | tuple) else [against]
    corpora = [other._corpus for other in listed if isinstance(other, Corpus)]
    return corpora if len(corpora) == len(listed) else []


def references_of(
    corpus: Corpus,
    against: Against | None,
    fields: Fields | None = None,
    id_field: str | None = None,
) -> list[_native.Corpus]:
    """Reads what `corpus` is to be compared with, with its unit, clean-up and resources."""
    if against is None or corpora_in(against):
        return corpora_in(against)
    settings: _arguments.Settings = ([], *corpus._corpus.resources())
    if _arguments.are_paths(against):
        paths = _arguments.paths(cast("Path | Iterable[Path]", against))
        replaced = ["id_field"] if fields is None else ["id_field", "field"]
        options = [pair for pair in corpus._file_options if pair[0] not in replaced]
        options += [("field", field) for field in _arguments.fields(fields) if field]
        options += [] if id_field is None else [("id_field", id_field)]
        groups = [[path] for path in paths if _native.is_index(path)]
        groups.append([path for path in paths if not _native.is_index(path)])
        references = [
            _native.Corpus.read(group, (options, *settings[1:]), corpus._corpus)
            for group in groups
            if group
        ]
    else:
        warn_of_file_name("against", against, stacklevel=4)
        documents, _ = _arguments.documents(against, corpus.unit)
        references = [_native.Corpus.from_documents(documents, settings, corpus._corpus)]
    for reference in references:
        warn_of_notices(reference, stacklevel=4)
    return references


def warn_of_file_name(name: str, source: object, stacklevel: int) -> None:
    """Warns if the argument `name` is a `str` that was probably meant as a path."""
    first = source[0] if isinstance(source, list | tuple) and source else source
    if isinstance(first, str) and os.path.exists(first):
        warnings.warn(
            f"{name}={first!r} was taken as text, although a file or folder has that name; pass "
            f"pathlib.Path({first!r}) to read that",
            InputWarning,
            stacklevel=stacklevel,
        )
