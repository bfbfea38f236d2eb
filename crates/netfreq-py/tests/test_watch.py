"""A window on a stream, against the definition and against `Corpus`."""

import doctest
import os
import pickle
import random
import threading

import numpy
import pytest

import netfreq
from support import rows_by_definition


@pytest.mark.parametrize("seed", range(5))
def test_every_window_agrees_with_the_definition(seed):
    rng = random.Random(seed)
    watch, documents = netfreq.Watch(20), [""]
    for _ in range(80):
        if rng.random() < 0.1:
            watch.end_document()
            documents.append("")
        documents[-1] += (symbol := rng.choice("ab"))
        watch.push(symbol)
        if rng.random() < 0.1:
            assert watch.drop_oldest() == 1
        while sum(map(len, documents)) > len(watch):
            documents = [documents[0][1:], *documents[1:]] if documents[0] else documents[1:]
        rows = rows_by_definition(documents)
        assert list(watch.top(None)) == sorted(rows, key=lambda row: (-row[1], -row[3]))
        assert all((watch.query(row[0]), watch.frequency(row[0])) == row[1:3] for row in rows)
    assert watch.at == 80
    assert 0 < len(watch) <= 20


def test_the_options_of_top_and_a_snapshot():
    lines = ["The disk is full", "job 7 done", "the disk is full", "job 8 done", "a disk"]
    options = {"unit": "word", "lowercase": True, "break_at": "[0-9]+"}
    watch, corpus = netfreq.Watch(**options), netfreq.Corpus(lines, **options)
    for line in lines:
        watch.push_document(line)
    columns = ["string", "doc", "start", "score"]
    for asked in [{}, {"by": "score", "columns": columns}, {"stop_words": ["THE"]}, {"min_len": 2}]:
        assert list(watch.top(**asked)) == list(corpus.top(**asked)) != []
    assert list(watch.snapshot().all()) == list(corpus.all())
    assert watch.snapshot().query("THE disk is full") == 2


def test_long_pushes_of_ids_and_bytes():
    ids = numpy.random.default_rng(0).integers(2**32 - 50, 2**32, 100_000, numpy.uint32)
    watch = netfreq.Watch(5000, unit="u32")
    watch.push(ids)
    assert list(watch.top()) == list(netfreq.Corpus(ids[-5000:]).top(10))
    assert (watch.drop_oldest(10**6), len(watch), list(watch.top())) == (5000, 0, [])
    watch = netfreq.Watch(unit="byte")
    watch.push(b"\xff\x00\xff")
    assert watch.top()[0].string == b"\xff"


def test_reports_come_while_a_pipe_is_open(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    was_reported = threading.Event()

    def write():
        with pipe.open("w") as out:
            print('{"text": "a b a"}', file=out, flush=True)
            assert was_reported.wait(120)
            print('{"text": "c c"}', file=out)

    (writer := threading.Thread(target=write)).start()
    reports = netfreq.watch(pipe, window=3, every=3, unit="word", columns=["string", "doc"])
    with pytest.warns(netfreq.InputWarning, match="jsonl"):
        assert list(next(reports)) == [(3, "a", f"{pipe}:1")]
    was_reported.set()
    assert [list(table) for table in reports] == [[(5, "c", f"{pipe}:2")]]
    writer.join()


def test_a_closed_watch_takes_nothing_more_from_its_pipe():
    read_end, write_end = os.pipe()
    for text in ("abab", "cdcd"):
        os.write(write_end, text.encode())
        reports = netfreq.watch(f"/dev/fd/{read_end}", every=4, unit="byte")
        assert next(reports)[0].string == text[:2].encode()
        reports.close()
    os.close(read_end)
    os.close(write_end)


def test_refusals():
    with pytest.raises(ValueError, match="window"):
        netfreq.Watch(0)
    with pytest.raises(ValueError, match="u16 or u32"):
        netfreq.Watch().push([1, 2])
    with pytest.raises(TypeError, match="pickled"):
        pickle.dumps(netfreq.Watch())
    with pytest.raises(MemoryError):
        netfreq.Watch(memory=17 << 20).push(random.Random(0).randbytes(100_000).hex())
    with pytest.raises(FileNotFoundError):
        next(netfreq.watch("absent"))


def test_the_docstring():
    failed, attempted = doctest.testmod(netfreq._watch)
    assert failed == 0 < attempted
