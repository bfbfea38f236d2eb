"""Every way to a corpus, and every way that it can be refused."""

import array
import gzip
import pickle
import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, get_args, get_type_hints

import numpy
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

import netfreq
from netfreq import Corpus, _arguments, _native
from support import ROOT, rows_by_definition

TEXTS = ["abcab", "", "café ab\r\n", "café\r\n"]
IDS = (5, 100, 7, 5, 100, 9, 7, 0)


@pytest.mark.parametrize(
    "make", [list, tuple, iter, numpy.array, pandas.Series, polars.Series, pyarrow.array]
)
def test_iterables_of_strings(make: Callable[[Any], Any]) -> None:
    corpus = Corpus(make(TEXTS))
    assert list(corpus.all()) == rows_by_definition(TEXTS)
    assert corpus.query_many(make(["ab", "x"])) == [3, 0]


@pytest.mark.parametrize("make", [bytes, bytearray, memoryview])
def test_bytes(make: Callable[[bytes], Any]) -> None:
    expected = [(b"\xff\0", 2, 2, 2)]
    assert list(Corpus(make(b"\xff\0a\xff\0")).all()) == expected
    assert list(Corpus([make(b"\xff\0a"), make(b"\xff\0")]).all()) == expected
    assert list(Corpus(make("é.é".encode()), unit="char").all()) == [("é", 2, 2, 1)]


@pytest.mark.parametrize(
    "ids",
    [
        list(IDS),
        array.array("H", IDS),
        pandas.Series(IDS),
        polars.Series(IDS),
        pyarrow.array(IDS),
        numpy.repeat(IDS, 2)[::2],
        *(numpy.array(IDS, kind) for kind in [*"bBhHiIlLqQO", ">u2", ">i8"]),
    ],
    ids=lambda ids: f"{type(ids).__name__}-{getattr(ids, 'dtype', '')}",
)
def test_token_ids(ids: Any) -> None:
    corpus = Corpus(ids)
    assert list(corpus.all()) == rows_by_definition([IDS])
    assert corpus.query(numpy.array([5, 100])) == 2


def test_documents_of_token_ids() -> None:
    expected = rows_by_definition([IDS[:4], IDS[4:]])
    assert list(Corpus(numpy.reshape(IDS, (2, 4))).all()) == expected
    assert list(Corpus(iter([iter(IDS[:4]), [], numpy.array(IDS[4:])])).all()) == expected
    assert list(Corpus([*IDS[:4], 1, *IDS[4:]], separator=1, unit="u16").all()) == expected
    assert Corpus(numpy.array([1, 2, 1], numpy.uint8), unit="byte").query(b"\1") == 2


def test_input_longer_than_a_chunk(tmp_path: Path) -> None:
    ids = numpy.random.default_rng(0).integers(0, 300, 600_000).astype("<u2")
    ids.tofile(tmp_path / "ids.bin")
    expected = Corpus.read(tmp_path / "ids.bin", unit="u16").stats()
    assert Corpus(numpy.memmap(tmp_path / "ids.bin", "<u2", "r")).stats() == expected
    assert Corpus(ids.tolist()).stats() == expected
    lines = [f"line {number}" for number in range(100_000)]
    assert Corpus(iter(lines)).stats() == Corpus("\n".join(lines), docs="line").stats()


def test_the_iterable_stays_on_its_thread() -> None:
    database = sqlite3.connect(":memory:")
    cursor = database.execute("values ('xab'), ('aby'), ('z')")
    assert Corpus(text for (text,) in cursor).query("ab") == 2
    database.close()


def test_an_error_of_the_iterable_is_passed_on() -> None:
    def documents() -> Iterator[str]:
        yield from ["abc" * 1000] * 1000
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        Corpus(documents())


@pytest.mark.parametrize("nothing", ["", b"", [], [[]], numpy.array([], int)])
def test_empty_corpora(nothing: Any) -> None:
    corpus = Corpus(nothing)
    assert (corpus.stats().n, list(corpus.all()), len(corpus.top())) == (0, [], 0)


def test_clean_up_options() -> None:
    assert Corpus(["ﬁx", "fix"], normalize="nfkc").query("ﬁx") == 2
    assert Corpus(["a  b", "a\tb"], squeeze_space=True).query("a b") == 2
    assert (
        list(Corpus(["a,b", "a,b"], break_at_punctuation=True).all(columns=["len"])) == [(1,)] * 2
    )


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_files(tmp_path: Path) -> None:
    (tmp_path / "texts").mkdir()
    (tmp_path / "texts/a").write_bytes(gzip.compress(b'{"body": "xab"}\n{"body": "aby"}\n'))
    corpus = Corpus.read(tmp_path / "texts", input_format="jsonl", field="body")
    name = str(tmp_path / "texts/a")
    found = corpus.occurrences(columns=["doc", "doc_index", "start"])
    assert list(found) == [(f"{name}:1", 0, 1), (f"{name}:2", 1, 0)]
    assert Corpus.read(name, unit="byte", compression="none").query(b"ab") == 0

    (tmp_path / "zh.txt").write_bytes("北京\n北京".encode("gbk"))
    twice = [tmp_path / "zh.txt", str(tmp_path / "zh.txt")]
    assert Corpus.read(twice, encoding="gbk", docs="line").query("北京") == 4
    with pytest.raises(ValueError, match=r'zh\.txt.* encoding="gbk", or on_error') as refusal:
        Corpus.read(tmp_path / "zh.txt")
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    "documents",
    [
        [None, "ab", float("nan"), "ab"],
        pandas.Series([None, "ab", None, "ab"]),
        pandas.Series([None, "ab", None, "ab"], dtype="string"),
        polars.Series([None, "ab", None, "ab"]),
        pyarrow.array([None, [1, 2], None, [1, 2]]),
    ],
)
def test_a_missing_value_is_an_empty_document(documents: Any) -> None:
    with pytest.warns(netfreq.InputWarning, match="^document 0 and 1 more: a null or missing"):
        corpus = Corpus(documents)
    assert list(corpus.occurrences(columns=["doc", "start", "end"])) == [(1, 0, 2), (3, 0, 2)]


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_tables_and_patterns(tmp_path: Path) -> None:
    table = pyarrow.table({"body": ["xab", "aby"]})
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet", compression="zstd")
    table.to_pandas().to_csv(tmp_path / "a.csv")
    (tmp_path / "--field.jsonl").write_text("{\n")
    for glob in "*.csv", ["a.*", "!*.csv"]:
        assert Corpus.read(tmp_path, field="body", glob=glob).query("ab") == 2
    assert Corpus.read(tmp_path, field="body", on_error="skip").stats().documents == 5
    with pytest.raises(ValueError, match=r'--field\.jsonl:1: .* on_error="skip"$'):
        Corpus.read(tmp_path, field="body")


@pytest.mark.parametrize("damaged", ["é\ud83dab\r\nx", b"\xc3\xa9\xffab\r\nx"])
def test_invalid_text_is_a_gap_on_request(damaged: str | bytes) -> None:
    with pytest.warns(netfreq.InputWarning, match="^document 1: .* a gap"):
        corpus = Corpus(["ab", damaged], on_error="skip", docs="line")
    assert list(corpus.occurrences(columns=["doc", "start", "end"])) == [(0, 0, 2), (1, 2, 4)]
    assert (corpus.stats().n, corpus.stats().documents) == (6, 3)


def test_the_annotations_name_what_the_library_declares() -> None:
    declared = {keyword: is_for_files for keyword, _, _, is_for_files in _native.options()}
    assert get_type_hints(netfreq.FileOptions).keys() == declared.keys()
    of_documents = {keyword for keyword, is_for_files in declared.items() if not is_for_files}
    assert get_type_hints(netfreq.DocumentOptions).keys() == of_documents
    assert set(get_args(_arguments.ItemColumn)) == set(_arguments.OF_CONTAMINATION)
    assert set(get_args(_arguments.Column)) == {"at", *_arguments.OF_ROWS, *_arguments.OF_SPANS}
    assert set(_arguments.OF_ROWS) <= get_type_hints(netfreq.Row).keys()


def test_what_was_detected_is_a_warning(tmp_path: Path) -> None:
    (tmp_path / "genome").write_text(">one\nACGTNNacgt\n")
    with pytest.warns(netfreq.InputWarning, match="genome"):
        corpus = Corpus.read(tmp_path / "genome")
    assert list(corpus.occurrences()) == [("one", 0, 4, "ACGT"), ("one", 6, 10, "ACGT")]
    assert Corpus.read(tmp_path / "genome", input_format="fasta", alphabet="any").query("N") == 2


@pytest.mark.parametrize("text_only", [False, True])
def test_an_index_answers_alike(tmp_path: Path, text_only: bool) -> None:
    corpus = Corpus(TEXTS, lowercase=True)
    corpus.save(tmp_path / "index", text_only=text_only)
    for opened in Corpus.open(tmp_path / "index"), Corpus.read(tmp_path / "index"):
        opened.verify()
        assert opened.query("AB") == 3
        assert (opened.fingerprint(), opened.stats()) == (corpus.fingerprint(), corpus.stats())
        assert list(opened.occurrences()) == list(corpus.occurrences())
    assert corpus.fingerprint() != Corpus(TEXTS).fingerprint()
    with pytest.raises(ValueError, match=r'^unit="word" contradicts the index'):
        Corpus.read(tmp_path / "index", unit="word")


def test_an_index_from_rust_opens_and_damage_is_found(tmp_path: Path) -> None:
    fixture = ROOT / "crates/netfreq-index/fixtures/v1-word.nfi"
    corpus = Corpus.open(fixture)
    assert (corpus.unit, corpus.fingerprint()) == ("word", "b086a8ae9b5e9c6b")
    assert corpus.query("the ferry leaves the north quay at") == 2
    (tmp_path / "bad").write_bytes(fixture.read_bytes().replace(b"windy", b"windz"))
    with pytest.raises(ValueError, match="damaged"):
        Corpus.open(tmp_path / "bad").verify()


def test_a_missing_file_is_an_ordinary_os_error(tmp_path: Path) -> None:
    for action in Corpus.read, Corpus.open, Corpus("abab").save:
        with pytest.raises(FileNotFoundError) as refusal:
            action(tmp_path / "no/such")
        assert refusal.value.filename == str(tmp_path / "no/such")


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: Corpus(5), TypeError, "not iterable"),
        (lambda: Corpus(["a", 1.5]), TypeError, "document 1 is of type float"),
        (lambda: Corpus("a", lower=True), TypeError, "unexpected keyword argument 'lower'"),
        (lambda: Corpus("a", field="b"), TypeError, "Corpus.read"),
        (lambda: Corpus([["a", "b"]]), TypeError, "joined by spaces"),
        (lambda: Corpus(numpy.zeros((2, 2))), TypeError, "token ids are integers"),
        (lambda: Corpus(Path("a.txt")), TypeError, "Corpus.read"),
        (lambda: Corpus([Path("a.txt")]), TypeError, "Corpus.read"),
        (lambda: Corpus(pandas.DataFrame({"a": ["b"]})), TypeError, "one column"),
        (lambda: Corpus({"a": "b"}), TypeError, "one column"),
        (lambda: Corpus("a", "word"), TypeError, "positional"),
        (lambda: Corpus([1, -1]), ValueError, "holds -1"),
        (lambda: Corpus(numpy.array([2**32])), ValueError, "holds 4294967296"),
        (lambda: Corpus([70_000], unit="u16"), ValueError, "70000"),
        (lambda: Corpus([1, 2], unit="char"), ValueError, "token ids need"),
        (lambda: Corpus(["a", b"\xff"]), ValueError, "^document 1: invalid utf-8"),
        (lambda: Corpus("\ud800"), UnicodeEncodeError, "surrogates"),
        (lambda: Corpus("a", unit="line"), ValueError, "unknown unit"),
        (lambda: Corpus(b"a", squeeze_space=True), ValueError, "^squeeze_space does not go"),
        (lambda: Corpus("a", threads=0), ValueError, "threads"),
        (lambda: Corpus("a", memory="1G"), TypeError, "in bytes"),
        (lambda: Corpus("a", memory=1000), MemoryError, "too small"),
        (lambda: Corpus(["a" * 10**6] * 50, memory=20 << 20), MemoryError, "does not fit"),
        (lambda: Corpus.read([]), ValueError, "no paths"),
        (lambda: Corpus.open(__file__), ValueError, "index"),
        (lambda: Corpus("a").all(min_len=-1), ValueError, "min_len"),
        (lambda: Corpus("a").all(min_len=3, max_len=2), ValueError, "max_len"),
        (lambda: Corpus("a").all(shard=(2, 2)), ValueError, "from 0 to 1"),
        (lambda: Corpus("a").all(shard="0/2"), TypeError, "pair"),
        (lambda: Corpus("a").all(columns="nf"), TypeError, "list"),
        (lambda: Corpus("a").all(columns=["nf", "nf"]), ValueError, "twice"),
        (lambda: Corpus("a").occurrences(columns=["nf"]), ValueError, "unknown column"),
        (lambda: Corpus("a").top(-1), ValueError, "at least 0"),
        (lambda: Corpus("a").query(None), TypeError, "the query"),
        (lambda: Corpus("a").query([1]), ValueError, "token ids"),
        (lambda: Corpus("a").query_many("ab"), TypeError, "several"),
        (lambda: Corpus("a").query_many(["a", 1.5]), TypeError, "query 1"),
        (lambda: pickle.dumps(Corpus("a")), TypeError, "save it"),
    ],
)
def test_refusals(call: Callable[[], object], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        call()
