import gc

import numpy
import pytest

import netfreq

SEQUENCES = ["GGATTCAGCTCANNacgCATGAGCTGAATCCA", "TTGACC"]


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def shortest_unique(sequence, start, strands):
    for end in range(start + 1, len(sequence) + 1):
        string = sequence[start:end]
        if "N" in string:
            break
        if sum(s.startswith(string, at) for s in strands for at in range(len(s))) == 1:
            return len(string)
    return 0


def test_an_inverted_repeat_is_one_row_and_one_span():
    corpus = netfreq.Corpus(SEQUENCES, both_strands=True)
    columns = ["string", "nf", "freq", "doc", "start", "strand"]
    rows = corpus.all(min_len=10, supermaximal=True, columns=columns)
    assert list(rows) == [("GGATTCAGCTCA", 2, 2, 0, 0, "+")]
    assert corpus.query("tgagctgaatcc") == 2
    spans = corpus.spans(min_len=10, columns=["start", "end", "source_start", "source_strand"])
    assert list(spans) == [(19, 31, 2, "-")]
    assert corpus.stats().n == 36


def test_a_row_on_the_reverse_strand_has_its_place_on_the_given_one():
    corpus = netfreq.Corpus(["CTTTG", "GTTTC"], both_strands=True)
    rows = corpus.all(min_len=3, columns=["string", "doc", "start", "end", "strand"])
    assert rows.to_pandas().to_numpy().tolist() == [["AAA", 0, 1, 4, "-"]]


@pytest.mark.filterwarnings("ignore::netfreq.InputWarning")
def test_unique_lengths_agree_with_counting_and_are_not_copied(tmp_path):
    (tmp_path / "g.fa").write_text(f">a\n{SEQUENCES[0]}\n>none\n>b\n{SEQUENCES[1]}\n")
    corpus = netfreq.Corpus.read(tmp_path / "g.fa", both_strands=True)
    given = [sequence.upper() for sequence in SEQUENCES]
    strands = given + [reverse_complement(sequence) for sequence in given]
    a, b = ([shortest_unique(s, at, strands) for at in range(len(s))] for s in given)
    assert [corpus.unique_lengths(doc).tolist() for doc in ("a", 1, -1)] == [a, [], b]

    view = corpus.unique_lengths()
    array = numpy.asarray(view)
    assert numpy.shares_memory(array, numpy.asarray(view))
    with pytest.raises(KeyError, match="chr9"):
        corpus.unique_lengths("chr9")
    with pytest.raises(IndexError, match="3 documents"):
        corpus.unique_lengths(3)
    del view, corpus
    gc.collect()
    assert (array.tolist(), array.dtype, array.flags.writeable) == (a + b, numpy.uint32, False)


def test_unique_strings_and_mappable_ranges():
    corpus = netfreq.Corpus("rstkstcastarstast")
    strings = [row.string for row in corpus.unique(columns=["string"])]
    assert strings == ["k", "c", "asta", "ar", "rsta", "tas"]
    assert list(corpus.unique(kmer=2)) == [(0, 2, 8, 6), (0, 10, 12, 2)]
    with pytest.raises(ValueError, match="kmer"):
        corpus.unique(kmer=0)


def test_masked_bases_and_what_is_no_dna():
    assert netfreq.Corpus(["CgattacaT", "GgattacaA"], soft_masked="gap").stats().n == 4
    with pytest.raises(ValueError, match=r"no base of DNA or RNA.*both_strands"):
        netfreq.Corpus("banana", both_strands=True)


def test_tracks_markers_and_what_all_strains_share(tmp_path):
    track = netfreq.Corpus("ACGTACGA").unique(kmer=3, bin=4).to_pandas()
    assert track.to_dict("list") == {"doc": [0], "start": [0], "end": [8], "mappability": [0.5]}
    strain, others = netfreq.Corpus("AACCGGTTAC"), ["TCCGGA", "ACCGT"]
    markers = strain.unique(kmer=3, against=others[0], columns=["string"])
    assert [row.string for row in markers] == ["AACC", "GGTTAC"]
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    for path, other in zip(paths, others, strict=True):
        path.write_text(other)
    for against in (others, paths, [netfreq.Corpus(other) for other in others]):
        assert list(strain.spans(min_len=3, against=against, in_every=True)) == [(0, 2, 5, 3)]
    with pytest.raises(ValueError, match="need kmer"):
        strain.unique(bin=1)
    with pytest.raises(ValueError, match="in_every needs against"):
        list(strain.spans(in_every=True))
