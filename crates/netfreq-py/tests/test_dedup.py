"""Repeated spans, and documents and files without them."""

import gzip
import random
from itertools import groupby
from pathlib import Path

import numpy
import pandas
import polars
import pyarrow
import pytest

import netfreq

TEXTS = ["Le Café est fermé.", None, "Oh, le café est fermé!", "LE CAFÉ EST FERMÉ."]
LEFT = ["Le Café est fermé.", None, "Oh, !", ""]


def covered_by_definition(documents, window, keep, against):
    windows = [
        (number, start, text[start : start + window])
        for number, text in enumerate(documents)
        for start in range(len(text) - window + 1)
    ]
    strings = [string for _, _, string in windows]
    return {
        (number, start + offset)
        for index, (number, start, string) in enumerate(windows)
        if any(string in text for text in against or [])
        or (keep == "first" and strings.index(string) < index)
        or (keep == "none" and strings.count(string) > 1)
        for offset in range(window)
    }


@pytest.mark.parametrize("seed", range(30))
def test_spans_and_dedup_follow_the_definition(seed):
    rng = random.Random(seed)
    documents, against = (
        ["".join(rng.choices("aé😀\n", k=rng.randrange(40))) for _ in range(count)]
        for count in (4, 2)
    )
    keep, against = rng.choice(
        [("first", None), ("none", None), (None, against), ("none", against)]
    )
    options = {"min_len": rng.randrange(1, 6), "keep": keep, "against": against}
    covered = covered_by_definition(documents, *options.values())
    spans = netfreq.Corpus(documents).spans(**options)
    assert {(span.doc, at) for span in spans for at in range(span.start, span.end)} == covered
    assert netfreq.dedup(documents, **options) == [
        "".join(c for at, c in enumerate(text) if (number, at) not in covered)
        for number, text in enumerate(documents)
    ]


def without_short_stretches(text, covered, min_keep):
    """Adds to the `covered` positions each stretch beside them that is shorter than `min_keep`."""
    stretches = [
        list(run) for is_cut, run in groupby(range(len(text)), covered.__contains__) if not is_cut
    ]
    return covered | {at for run in stretches if covered and len(run) < min_keep for at in run}


@pytest.mark.parametrize("seed", range(60))
def test_the_edits_follow_their_definitions(seed):
    rng = random.Random(seed)
    documents = ["".join(rng.choices("aé ", k=rng.randrange(16))) for _ in range(9)]
    window, keep, min_keep = rng.randrange(3, 6), rng.choice(["first", "none"]), rng.randrange(5)
    share, drop_empty = rng.choice([0.3, 0.6, 1]), rng.random() < 0.5

    def covered_in(texts):
        covered = covered_by_definition(texts, window, keep, None)
        return [{at for number, at in covered if number == own} for own in range(len(texts))]

    pairs = zip(documents, covered_in(documents), strict=True)
    staying = [None if text and len(cut) / len(text) > share else text for text, cut in pairs]
    expected = []
    for text, cut in zip(staying, covered_in([text or "" for text in staying]), strict=True):
        cut = without_short_stretches(text or "", cut, min_keep)
        left = text and "".join(c for at, c in enumerate(text) if at not in cut)
        expected.append(None if drop_empty and not (left or "").strip() else left)
    edits = {"drop_above": share, "min_keep": min_keep, "drop_empty": drop_empty}
    assert netfreq.dedup(documents, min_len=window, keep=keep, aligned=True, **edits) == expected


def test_gaps_are_no_symbols_and_go_with_a_short_stretch():
    texts = ["one two. six ten", "one two (!) ok, six ten, and a long end"]
    options = {"unit": "word", "min_len": 2, "min_keep": 2}
    for gaps in {"words": "unicode"}, {"break_at": "[(!),.]"}:
        assert netfreq.dedup(texts, **options, **gaps)[1] == ", and a long end"


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_an_aligned_result_fits_back_into_its_frame():
    frame = pandas.DataFrame({"text": TEXTS}, index=list("abcd"))
    frame["left"] = netfreq.dedup(
        frame["text"], min_len=10, lowercase=True, tidy=True, aligned=True
    )
    assert frame["left"].dropna().to_dict() == {"a": TEXTS[0]}
    column = polars.Series(TEXTS)
    left = netfreq.dedup(column, min_len=10, lowercase=True, drop_above=0.9, aligned=True)
    assert left.to_list() == [*LEFT[:3], None]
    with pytest.raises(ValueError, match="word, sentence, line"):
        netfreq.dedup(TEXTS, cut_at="page")


def test_types_that_cannot_hold_the_result_are_widened():
    ids, left = [[1, 2, 3], [4, 1, 2]], [[1, 2, 3], [4]]
    fixed = pyarrow.array(ids, pyarrow.list_(pyarrow.int32(), 3))
    assert netfreq.dedup(fixed, min_len=2) == pyarrow.array(left, pyarrow.list_(pyarrow.int32()))
    series = pandas.Series(fixed, dtype=pandas.ArrowDtype(fixed.type))
    assert netfreq.dedup(series, min_len=2).tolist() == left
    result = netfreq.dedup(polars.Series(ids, dtype=polars.Array(polars.UInt16, 3)), min_len=2)
    assert (result.to_list(), result.dtype) == (left, polars.List(polars.UInt16))
    texts = ["abc", "abd"]
    assert netfreq.dedup(polars.Series(texts, dtype=polars.Enum(texts)), min_len=2).to_list() == [
        "abc",
        "d",
    ]
    binary = pyarrow.array([b"abc", b"abd"], pyarrow.binary(3))
    assert netfreq.dedup(binary, min_len=2).to_pylist() == [b"abc", b"d"]


def test_several_references_and_a_file_name_that_is_taken_as_text(tmp_path: Path):
    corpora, indexes = (
        [netfreq.Corpus("abc"), netfreq.Corpus("xyz")],
        [tmp_path / "a", tmp_path / "b"],
    )
    for corpus, index in zip(corpora, indexes, strict=True):
        corpus.save(index)
    for against in corpora, indexes:
        assert netfreq.dedup("1abc2xyz", min_len=3, against=against) == "12"
    with pytest.warns(netfreq.InputWarning, match="taken as text"):
        assert netfreq.dedup("1#=%", min_len=3, against=str(indexes[0])) == "1#=%"


def test_sources_are_named_as_their_corpus_names_them(tmp_path: Path):
    (train := tmp_path / "train.txt").write_text("so it is, To Be")
    corpus = netfreq.Corpus(["or not", "to be or not"], unit="word", lowercase=True)
    columns = ["doc", "string", "source_doc", "source_start"]
    assert list(corpus.spans(min_len=2, columns=columns)) == [(1, "or not", 0, 0)]
    frame = corpus.spans(min_len=2, against=train, columns=columns).to_pandas()
    assert frame.to_numpy().tolist() == [[1, "to be", str(train), 3]]
    with pytest.raises(ValueError, match="lowercase"):
        list(corpus.spans(against=netfreq.Corpus("to be", unit="word")))
    for wrong in [{"keep": "last"}, {"min_len": 0}, {"columns": ["nf"]}]:
        with pytest.raises(ValueError, match=r"first|min_len|source_doc"):
            corpus.spans(**wrong)


def test_many_spans_keep_their_sources():
    lines = [f"{number:06}" for number in range(20_000)]
    spans = netfreq.Corpus(lines * 2).spans(min_len=6, columns=["doc", "source_doc"]).to_polars()
    assert spans["source_doc"].to_list() == list(range(20_000))


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_a_column_comes_back_as_its_kind():
    def cut(column, **more):
        return netfreq.dedup(column, min_len=10, lowercase=True, **more)

    assert cut(iter(TEXTS)) == LEFT
    assert cut(TEXTS, drop_above=0.9) == LEFT[:3]
    assert cut(pyarrow.array(TEXTS)) == pyarrow.array(LEFT)
    assert cut(pyarrow.chunked_array([TEXTS[:1], TEXTS[1:]])) == pyarrow.chunked_array([LEFT])
    assert cut(polars.Series("text", TEXTS)).equals(polars.Series("text", LEFT), check_names=True)
    series = pandas.Series(TEXTS, index=list("abcd"), name="text")
    expected = pandas.Series(LEFT[:2], index=list("ab"), name="text", dtype=series.dtype)
    pandas.testing.assert_series_equal(cut(series, drop_above=0.5), expected)
    assert cut(series.astype("category"))["c"] == LEFT[2]


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_other_kinds_of_document():
    assert netfreq.dedup("abcd abce", min_len=3) == "abcd e"
    assert netfreq.dedup("abcabc", min_len=3, drop_above=0.1) == ""
    assert netfreq.dedup([b"\xffab", b"\xffac"], min_len=2) == [b"\xffab", b"c"]
    assert netfreq.dedup(["aé", "aè"], min_len=2, unit="byte") == ["aé", "è"]
    assert netfreq.dedup(numpy.array([[1, 2, 3], [4, 1, 2]]), min_len=2) == [[1, 2, 3], [4]]
    assert netfreq.dedup(iter([1, 2, 1, 2, 3]), min_len=2) == [1, 2, 3]
    assert netfreq.dedup(["ab", "\ud83dab\udc00"], min_len=2, on_error="skip")[1] == "\ud83d\udc00"
    assert netfreq.dedup([]) == []


def test_files(tmp_path: Path):
    train, test, out = (tmp_path / name for name in ["train.jsonl.gz", "test.csv", "out.jsonl.gz"])
    train.write_bytes(gzip.compress(b'{"n": 1.0, "text": "a b c d"}\n{"text": "e b c"}\n'))
    test.write_text("id,question\n1,c d\n")
    with pytest.warns(netfreq.InputWarning, match="detected"):
        summary = netfreq.dedup(train, out, unit="word", min_len=2)
    assert (summary.spans, summary.covered, summary.symbols, summary.documents) == (1, 2, 7, 2)
    assert gzip.decompress(out.read_bytes()) == b'{"n": 1.0, "text": "a b c d"}\n{"text": "e "}\n'
    options = {"unit": "word", "min_len": 2, "against": str(test), "against_field": "question"}
    with pytest.warns(netfreq.InputWarning, match="detected"):
        netfreq.dedup(str(train), out, annotate="at", **options)
    assert b'"a b c d","at":[[4,7]]}' in gzip.decompress(out.read_bytes())
    for output in [train, test]:
        with pytest.raises(ValueError, match="also an input"):
            netfreq.dedup(train, output, **options)
    with pytest.raises(TypeError, match="output"):
        netfreq.dedup(train)


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_files_to_compare_with_are_read_as_the_corpus_was(tmp_path: Path) -> None:
    (tmp_path / "q.jsonl").write_text('{"q": "abcdef"}\n')
    (tmp_path / "r.jsonl").write_text('{"q": "abcd", "text": "cdef"}\n')
    corpus = netfreq.Corpus.read(tmp_path / "q.jsonl", field="q")
    for field, found in (None, "abcd"), ("text", "cdef"), ("", "cdef"):
        spans = corpus.spans(
            min_len=3, against=tmp_path / "r.jsonl", against_field=field, columns=["string"]
        )
        assert [row.string for row in spans] == [found]
