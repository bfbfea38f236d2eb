"""A corpus, and the questions that it answers."""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Iterable, Sequence
from typing import NoReturn, Self, TypeAlias, Unpack, cast

from netfreq import _arguments, _native
from netfreq._arguments import (
    CONTEXT,
    OCCURRENCE,
    ROW,
    SPAN,
    TRACK,
    Column,
    ContextColumn,
    Fields,
    Keep,
    Measure,
    Path,
    String,
    TrackColumn,
    Unit,
    Words,
)
from netfreq._options import DocumentOptions, FileOptions, pairs
from netfreq._reading import NO_EXTRAS, Extras, asked_choices, read_documents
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

    __slots__ = ("__weakref__", "_allowed", "_corpus", "_file_options", "_unique")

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
        extras = Extras(allowed=asked_choices(options))
        self._corpus = read_documents(documents, options, (threads, memory), extras)
        self._allowed = extras.allowed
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
        extras = Extras(allowed=asked_choices(options))
        corpus = _native.Corpus.read(_arguments.paths(paths), settings, extras, None)
        warn_of_notices(corpus)
        return cls._of(corpus, settings[0], extras)

    @classmethod
    def open(cls, path: Path, /, *, threads: int | None = None, memory: int | None = None) -> Self:
        """Memory-maps an index that `save` or `netfreq index` wrote, in constant time."""
        return cls._of(_native.Corpus.open(path, _arguments.settings(threads, memory, [])))

    @classmethod
    def _of(
        cls,
        corpus: _native.Corpus,
        file_options: Sequence[tuple[str, str]] = (),
        extras: Extras = NO_EXTRAS,
    ) -> Self:
        self = cls.__new__(cls)
        self._corpus, self._unique = corpus, _native.Unique(corpus)
        self._file_options, self._allowed = file_options, extras.allowed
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

    @property
    def language(self) -> str:
        """The code of the language that was set or detected, such as "en", or "none"."""
        return self._corpus.language()

    def find(
        self,
        strings: String | Iterable[String],
        /,
        n: int | None = None,
        *,
        context: int = 40,
        columns: Iterable[ContextColumn] = CONTEXT,
    ) -> Rows:
        """Returns every occurrence of one string or of several, net or not, in text order.

        A corpus has only the text after clean-up. `netfreq.find` quotes it as it was written.

        Args:
            strings: They get the clean-up that the corpus had.
            n: The most rows.
            context: How many characters "left" and "right" have.
            columns: Any of "doc", "start", "end", "left", "string", "right", "net", "len",
                "doc_index" and "strand".
        """
        names = _arguments.columns(columns, _arguments.OF_CONTEXTS)
        return self._rows(find_request(strings, n, context), names)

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
        trim: bool = False,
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
            trim: Cuts stop words and numbers off the ends of each string instead, and merges the
                strings that become equal.
            columns: Any of the attributes of `Row`, in any order.
            shard: `(i, n)` computes only the i-th of n consecutive parts, counted from 0.
        """
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = self._narrow(_native.Request.rows(kept), stop_words, exclude, shard)
        names = _arguments.columns(columns, _arguments.OF_ROWS)
        return self._rows(request.with_trim(bool(trim)), names)

    def top(
        self,
        n: int = 25,
        *,
        by: Measure = "nf",
        min_len: int = 1,
        max_len: int | None = None,
        min_nf: int = 1,
        supermaximal: bool = False,
        stop_words: Words | None = None,
        exclude: Words | None = None,
        trim: bool = False,
        against: Against | None = None,
        against_field: Fields | None = None,
        group_by: Iterable[object] | None = None,
        columns: Iterable[Column] | None = None,
        html: Path | None = None,
        shard: tuple[int, int] | None = None,
    ) -> Table:
        """Returns the `n` strings with the highest net frequency, or whatever `by` names.

        Of equals the longer comes first, and then the lexicographically smaller. The options are
        those of `all`, and `against`, `against_field`, `group_by` and `html` of `netfreq.phrases`.
        """
        kept = _arguments.selection(min_len, max_len, min_nf, supermaximal)
        request = _native.Request.top(kept, by, _arguments.count("n", n)).with_trim(bool(trim))
        request = self._narrow(request, stop_words, exclude, shard)
        if group_by is not None:
            request = request.with_groups(_arguments.labels(group_by))
        references = references_of(self, against, against_field)
        return self._rank(request, references, columns, html, has_groups=group_by is not None)

    def _rank(
        self,
        request: _native.Request,
        references: Sequence[_native.Corpus],
        columns: Iterable[Column] | None,
        html: Path | None,
        *,
        has_groups: bool,
    ) -> Table:
        """Runs a request for the best strings, and writes its page if `html` names one."""
        asked = None if columns is None else _arguments.columns(columns, _arguments.OF_ROWS)

        def names(*, is_page: bool) -> tuple[str, ...]:
            chosen = asked or _native.usual_columns(has_groups or bool(references), is_page)
            return ("group",) * (has_groups and "group" not in chosen) + tuple(chosen)

        if html is not None:
            self._corpus.save_page(request, references, names(is_page=True), html)
        return self._rows(request, names(is_page=False), references)._collect()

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
        in_every: bool = False,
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
            in_every: Returns only what occurs in each member of the list `against`. Every
                `min_len` symbols inside a row do, so rows may overlap.
            columns: Any of the attributes of `Row` but counts and scores, in any order.
        """
        names = _arguments.columns(columns, _arguments.OF_SPANS)
        request = _native.Request.spans(_arguments.span_len(min_len), keep)
        references = []
        for member in against if in_every and isinstance(against, list | tuple) else [against]:
            references += references_of(self, member, against_field, against_id_field)
        return self._rows(request.with_in_every(bool(in_every)), names, references)

    def unique(
        self,
        *,
        kmer: int | None = None,
        bin: int | None = None,
        against: Against | None = None,
        against_field: Fields | None = None,
        columns: Iterable[Column | TrackColumn] | None = None,
    ) -> Rows:
        """Returns the minimal unique substrings, in text order.

        Those occur once, while all their proper substrings repeat. The corpus keeps what this
        finds, in two bits for each symbol.

        Args:
            kmer: Returns the merged ranges that are covered by a string of this many symbols that
                occurs once: where a read of that length can be placed.
            bin: With `kmer`, returns a track instead, with the mean "mappability" of each so many
                positions. With 1, it has the value of each position.
            against: With `kmer`, returns markers instead: every string of that length inside a row
                occurs nowhere in this text. It has the same forms as for `spans`.
            against_field: As for `spans`.
            columns: Any of "doc", "doc_index", "start", "end", "len" and "string", which a track
                has "mappability" for.
        """
        usual, known = (SPAN, _arguments.OF_UNIQUE) if bin is None else (TRACK, _arguments.OF_TRACK)
        names = _arguments.columns(usual if columns is None else columns, known)
        if kmer is None:
            if bin is not None or against is not None:
                raise ValueError("bin and against need kmer")
            return Rows(self._unique.ranges, names)
        kmer = _arguments.count("kmer", kmer, least=1)
        if bin is None:
            request = _native.Request.mappable(kmer)
        else:
            request = _native.Request.track(kmer, _arguments.count("bin", bin, least=1))
        return self._rows(request, names, references_of(self, against, against_field))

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
        columns: tuple[str, ...],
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


def find_request(
    strings: String | Iterable[String], n: int | None, context: int
) -> _native.Request:
    """Checks the arguments that `Corpus.find` and `netfreq.find` share."""
    limit = None if n is None else _arguments.count("n", n)
    return _native.Request.find(
        _arguments.strings(strings), _arguments.count("context", context), limit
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
    (threads, memory), extras = corpus._corpus.resources(), Extras(allowed=corpus._allowed)
    if _arguments.are_paths(against):
        paths = _arguments.paths(cast("Path | Iterable[Path]", against))
        replaced = ["id_field"] if fields is None else ["id_field", "field"]
        options = [pair for pair in corpus._file_options if pair[0] not in replaced]
        options += [("field", field) for field in _arguments.fields(fields) if field]
        options += [] if id_field is None else [("id_field", id_field)]
        groups = [[path] for path in paths if _native.is_index(path)]
        groups.append([path for path in paths if not _native.is_index(path)])
        references = [
            _native.Corpus.read(group, (options, threads, memory), extras, corpus._corpus)
            for group in groups
            if group
        ]
    else:
        warn_of_file_name("against", against, stacklevel=4)
        resources = (threads or None, memory)
        references = [
            read_documents(against, {"unit": corpus.unit}, resources, extras, corpus._corpus)
        ]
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
