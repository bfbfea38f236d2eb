"""Threads, signals, forks and memory."""

import concurrent.futures
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

from netfreq import Corpus
from support import random_dna, run_python

posix = pytest.mark.skipif(os.name != "posix", reason="it needs fork and POSIX signals")
linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@pytest.mark.parametrize(
    "call",
    [
        lambda corpus, _: corpus.stats(),
        lambda corpus, _: corpus.top(),
        lambda corpus, _: next(iter(corpus.all())),
        lambda corpus, _: next(iter(corpus.occurrences())),
        lambda corpus, _: corpus.query_many(["ACGT"] * 2000),
        lambda corpus, folder: corpus.save(str(folder) + "/index"),
    ],
)
def test_other_threads_run_meanwhile(
    call: Callable[[Corpus, Path], object], tmp_path: Path
) -> None:
    corpus, ticks, done = Corpus(random_dna(2_000_000), threads=1), [], threading.Event()

    def tick() -> None:
        while not done.wait(0.0005):
            ticks.append(None)

    # With so long an interval the GIL changes hands only where it is released.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    ticker = threading.Thread(target=tick)
    try:
        ticker.start()
        before = len(ticks)
        call(corpus, tmp_path)
        assert len(ticks) > before
    finally:
        done.set()
        sys.setswitchinterval(interval)
        ticker.join()


def test_threads_share_a_corpus() -> None:
    corpus = Corpus(random_dna(50_000), threads=2)
    rows = list(corpus.all())

    def work(_: int) -> bool:
        answers = corpus.query_many(row.string for row in rows)
        return answers == [row.nf for row in rows] and list(corpus.all()) == rows

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(8)))


def test_a_paused_iterator_holds_nothing_up() -> None:
    corpus = Corpus(random_dna(500_000), threads=1)
    paused = iter(corpus.all())
    first = next(paused)
    assert corpus.query(first.string) == first.nf
    assert corpus.stats().strings == 1 + sum(1 for _ in paused)


# Sends Ctrl-C's signal once the call is at work. Its threads must then end with less work done
# than half a search, which is counted in CPU time so that a busy machine changes nothing.
INTERRUPT = """
    import itertools, os, signal, sys, threading, time, netfreq
    signal.signal(signal.SIGINT, signal.default_int_handler)
    corpus, folder = netfreq.Corpus.open(sys.argv[1], threads=1), sys.argv[2]
    call = eval("lambda: " + sys.argv[3])
    threads = lambda: len(os.listdir("/proc/self/task"))

    def interrupt():
        while threads() < 3 or time.process_time() < start + 0.03:
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    start = time.process_time()
    threading.Thread(target=interrupt).start()
    try:
        call()
    except KeyboardInterrupt:
        while threads() > 1:
            time.sleep(0.001)
        spent = time.process_time() - start
        corpus.stats(shard=(0, 2))
        print(spent < time.process_time() - start - spent, os.listdir(folder), corpus.query("A"))
"""


@linux
@pytest.mark.parametrize(
    "call",
    [
        "corpus.stats()",
        "corpus.top()",
        "list(corpus.all())",
        "list(corpus.occurrences())",
        "corpus.query_many(['ACGT'] * 2000)",
        "corpus.save(folder + '/index')",
        "netfreq.Corpus(itertools.repeat('abc', 10**9), threads=1)",
        "netfreq.Corpus.read('/dev/zero', unit='byte', threads=1, memory=2 << 30)",
    ],
)
def test_ctrl_c_stops_the_work(long_index: Path, tmp_path: Path, call: str) -> None:
    assert run_python(INTERRUPT, long_index, tmp_path, call) == "True [] 0\n"


@posix
def test_ctrl_c_in_one_thread_spares_another(long_index: Path) -> None:
    program = """
        import signal, sys, threading, netfreq
        corpus, answers = netfreq.Corpus.open(sys.argv[1]), []
        ask = lambda: answers.append(sum(corpus.query_many(["A"] * 2000)))
        other = threading.Thread(target=ask)
        other.start()
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.03)
            ask()
        except KeyboardInterrupt:
            other.join()
            print(answers)
    """
    assert run_python(program, long_index) == "[0]\n"


@linux
def test_all_takes_constant_memory_and_stops_when_dropped(long_index: Path) -> None:
    program = """
        import os, sys, time, netfreq
        peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) << 10
        before, limit = peak(), 192 << 20
        corpus = netfreq.Corpus.open(sys.argv[1], threads=2, memory=limit)
        rows = corpus.all(columns=["string", "nf", "freq", "len", "doc", "start", "end"])

        # A reader that stalls: wait until the search has stopped using the CPU.
        batches = rows.batches()
        count, cpu = len(next(batches)), 0
        while time.process_time() - cpu > 0.005:
            cpu = time.process_time()
            time.sleep(0.3)
        count += sum(map(len, batches))
        print(count * 7 * 8 > limit)

        for _ in range(5):
            for row in rows:
                break
            while len(os.listdir("/proc/self/task")) > 1:
                time.sleep(0.001)
        print(peak() - before < limit)
        unfinished = iter(rows)
        next(unfinished)
    """
    assert run_python(program, long_index) == "True\nTrue\n"


@posix
def test_a_forked_process_works_on() -> None:
    program = """
        import multiprocessing, random, netfreq
        text = "".join(random.Random(0).choices("ACGT", k=100_000)) * 3 + "AC" * 50_000
        corpus = netfreq.Corpus(text, threads=2)

        def work(_):
            fresh = netfreq.Corpus(text)
            return corpus.stats(), fresh.stats(), corpus.query("AC"), list(corpus.top())

        def go_on():
            try:
                sum(1 for _ in paused)
            except RuntimeError as error:
                return str(error)

        expected, paused = work(0), corpus.all().batches()
        next(paused)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, range(4)) == [expected] * 4, pool.apply(go_on))
    """
    assert run_python(program) == "True an iteration cannot go on in a forked process\n"


@linux
def test_no_openmp_runtime_is_loaded() -> None:
    maps = run_python("import netfreq; print(open('/proc/self/maps').read())")
    assert "_native.abi3.so" in maps
    assert "libgomp" not in maps
