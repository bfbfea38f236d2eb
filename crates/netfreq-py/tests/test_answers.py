"""Every answer equals the test vectors and the definition."""

import json
import random
from typing import Any

import pytest

import netfreq
from support import ROOT, net_occurrences, random_dna, rows_by_definition

VECTORS = (ROOT / "crates/netfreq-testkit/vectors/small.jsonl").read_text("utf-8").splitlines()


@pytest.mark.parametrize("case", list(map(json.loads, VECTORS)), ids=lambda case: case["name"])
def test_vectors(case: dict[str, Any]) -> None:
    corpus = netfreq.Corpus(case["docs"], unit=case["unit"])
    rows = corpus.all(columns=["string", "nf", "freq"])
    assert [row._asdict() for row in rows] == case["strings"]
    assert [[row.doc, row.start, row.end] for row in corpus.occurrences()] == case["occurrences"]
    for row in case["strings"]:
        assert corpus.query(row["string"]) == row["nf"]


KINDS = {
    "char": ("ab\0é北😀", "".join),
    "byte": ([0, 10, 13, 200, 255], bytes),
    "u32": ([0, 7, 256, 70_000, 2**32 - 1], tuple),
}


@pytest.mark.parametrize("unit", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_the_definition(unit: str, seed: int) -> None:
    rng, (symbols, join) = random.Random(seed), KINDS[unit]
    symbols = rng.sample(symbols, rng.randint(1, len(symbols)))
    documents = [join(rng.choices(symbols, k=rng.randrange(50))) for _ in range(rng.randint(1, 4))]
    corpus = netfreq.Corpus(documents, threads=rng.randint(1, 3))
    assert corpus.unit == unit

    rows = rows_by_definition(documents)
    nf = {row[0]: row[1] for row in rows}
    queries = [join(rng.choices(symbols, k=rng.randrange(5))) for _ in range(20)] + list(nf)
    expected = [nf.get(query, 0) for query in queries]
    assert list(corpus.all()) == rows
    assert [corpus.query(query) for query in queries] == expected
    # So many queries build the dictionary, which single ones then use too.
    assert corpus.query_many(queries * 100) == expected * 100
    assert [corpus.query(query) for query in queries] == expected

    low, high, least = rng.randint(1, 3), rng.randint(3, 9), rng.randint(1, 2)
    options = {"min_len": low, "max_len": high, "min_nf": least}
    rows = [row for row in rows if low <= row[3] <= high and row[1] >= least]
    kept = {row[0] for row in rows}
    occurrences = [found[:4] for found in net_occurrences(documents) if found[3] in kept]
    assert list(corpus.all(**options)) == rows
    assert list(corpus.occurrences(**options)) == occurrences
    assert list(corpus.top(3, **options)) == sorted(rows, key=lambda r: (-r[1], -r[3]))[:3]
    first = {found[3]: found for found in reversed(occurrences)}
    places = corpus.all(columns=["doc_index", "start", "end", "string"], **options)
    assert list(places) == [first[row[0]] for row in rows]
    assert corpus.stats(**options) == netfreq.Stats(
        n=sum(map(len, documents)),
        sigma=len({symbol for document in documents for symbol in document}),
        documents=len(documents),
        strings=len(rows),
        occurrences=len(occurrences),
        N=sum(row[3] for row in rows),
        L=sum(row[1] * row[3] for row in rows),
    )


def test_shards_join_to_the_whole() -> None:
    corpus = netfreq.Corpus(random_dna(50_000))
    shards = [list(corpus.all(shard=(index, 5))) for index in range(5)]
    assert all(shards)
    assert [row for shard in shards for row in shard] == list(corpus.all())


def test_results_longer_than_a_batch_agree_with_each_other() -> None:
    text = random_dna(400_000)
    corpus = netfreq.Corpus(text)
    rows, stats = list(corpus.all()), corpus.stats()
    assert len(rows) == stats.strings > 2**16
    assert corpus.query_many(row.string for row in rows) == [row.nf for row in rows]
    assert list(corpus.top(10**30)) == sorted(rows, key=lambda row: (-row.nf, -row.len))
    occurrences = list(corpus.occurrences())
    assert len(occurrences) == stats.occurrences
    assert occurrences == sorted(occurrences)
    assert all(text[row.start : row.end] == row.string for row in occurrences)


def test_queries_are_cleaned_and_may_be_of_mixed_types() -> None:
    words = netfreq.Corpus(["By and LARGE.", "by and large"], unit="word", lowercase=True)
    assert words.query_many(["BY  and", b"by and", "by", ""]) == [2, 2, 0, 0]
    tokens = netfreq.Corpus([1, 2, 3, 1, 2])
    assert tokens.query_many([[1, 2], "1 2", (1,), range(1, 3), []]) == [2, 2, 0, 2, 0]
