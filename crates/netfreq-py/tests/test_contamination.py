"""The items of a benchmark in training data: in memory, in files, on a cluster, and on a page."""

import html.parser
import json
import random
import shutil

import datasets
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

import netfreq
import netfreq.dask
from netfreq import _file_run
from support import dom_of

pytestmark = pytest.mark.filterwarnings("ignore::netfreq.InputWarning")

ITEMS = ["Which river runs through Bern?", "Why?", None, "Which sea is the saltiest of all?"]
TRAINING = ["Rain fell.", "QUIZ: which river runs through Bern - the Aare"]


@pytest.mark.parametrize("kind", [list, pandas.Series, polars.Series, pyarrow.array])
def test_strings_are_named_by_position(kind):
    with pytest.warns(netfreq.InputWarning, match="2 of 4 items are too short"):
        table = netfreq.contamination(kind(ITEMS), kind(TRAINING))
    assert table.columns == ("doc", "len", "share", "docs", "source_doc")
    assert list(table) == [(0, 5, 1.0, 1, 1)]


def test_options():
    everything = netfreq.contamination(ITEMS, TRAINING, min_share=0, columns=["doc", "source_doc"])
    assert list(everything) == [(0, 1), (3, None)]
    assert len(netfreq.contamination(ITEMS, TRAINING, casefold=False)) == 0
    with pytest.warns(netfreq.InputWarning, match="has no text"):
        netfreq.contamination(ITEMS, [])
    for arguments, options, error, message in [
        ((["Why?"], TRAINING), {}, ValueError, "no item has 4 words"),
        ((ITEMS, [1]), {}, TypeError, "against must be strings"),
        ((ITEMS, TRAINING), {"min_share": 2}, ValueError, "min_share must be from 0 to 1"),
        ((ITEMS, TRAINING), {"columns": ["nf"]}, ValueError, "unknown column"),
        ((ITEMS, TRAINING), {"clean": "out"}, ValueError, "must be files"),
    ]:
        with pytest.raises(error, match=message):
            netfreq.contamination(*arguments, **options)


@pytest.fixture
def files(tmp_path):
    rng = random.Random(1)
    items = [" ".join(f"w{rng.randrange(50)}" for _ in range(20)) for _ in range(12)]
    benchmark, training = tmp_path / "test.jsonl", tmp_path / "train"
    records = ({"id": f"q{number}", "problem": item} for number, item in enumerate(items))
    benchmark.write_text("".join(json.dumps(record) + "\n" for record in records))
    training.mkdir()
    for shard in range(5):
        texts = [rng.choice(items[:9])[: rng.choice([9, 9, 40, 60, 99])] for _ in range(8)]
        table = pyarrow.table({"n": range(8 * shard, 8 * shard + 8), "text": texts})
        pyarrow.parquet.write_table(table, training / f"{shard}.parquet", row_group_size=3)
    return benchmark, training


def test_cleaned_shards_lack_just_the_documents_of_the_pairs(files, tmp_path):
    pairs = netfreq.contamination(
        *files, pairs=True, id_field="id", against_id_field="n", clean=tmp_path / "clean"
    )
    dropped = {int(row.source_doc) for row in pairs}
    assert 5 < len(dropped) < 35
    assert pairs[0].doc.startswith("q")
    rows = pyarrow.parquet.read_table(files[1]).to_pylist()
    kept = [row for row in rows if row["n"] not in dropped]
    assert pyarrow.parquet.read_table(tmp_path / "clean").to_pylist() == kept

    datasets.Dataset.from_list(rows).save_to_disk(tmp_path / "saved")
    netfreq.contamination(files[0], tmp_path / "saved", clean=tmp_path / "saved-clean")
    assert datasets.load_from_disk(tmp_path / "saved-clean").to_list() == kept


@pytest.mark.parametrize("options", [{}, {"pairs": True}, {"pairs": True, "min_share": 0}])
def test_a_cluster_gives_the_same(client, files, tmp_path, options):
    expected = netfreq.contamination(*files, clean=tmp_path / "here", **options).to_pandas()
    found = netfreq.dask.contamination(
        client, *files, shards=3, clean=tmp_path / "there", **options
    )
    pandas.testing.assert_frame_equal(found, expected)
    here, there = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("here", "there")
    )
    assert here == there


def test_a_cluster_takes_a_short_window_against_a_reference(client, files, tmp_path, monkeypatch):
    monkeypatch.setattr(_file_run, "SHRUNK", 20_000)
    benchmark, training = files
    options = {
        "min_len": 8,
        "against": benchmark,
        "against_field": ["problem", "id"],
        "against_id_field": "id",
        "columns": ["doc", "start", "end", "source_doc"],
    }
    expected = netfreq.Corpus.read(training, unit="word").spans(**options).to_pandas()
    with pytest.warns(netfreq.InputWarning, match="12 documents are shorter"):
        found = netfreq.dask.spans(
            client, training, tmp_path / "o", shards=2, unit="word", **options
        )
    assert found.compute().to_numpy().tolist() == expected.to_numpy().tolist()
    assert expected["source_doc"][0].endswith(":problem")


class Elements(html.parser.HTMLParser):
    """The tags of a document, and the text inside each `blockquote` and `mark`."""

    def __init__(self, document):
        super().__init__()
        self.tags, self.open, self.texts = set(), set(), {"blockquote": [], "mark": []}
        self.feed(document)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag in self.texts:
            self.open.add(tag)
            self.texts[tag].append("")

    def handle_endtag(self, tag):
        self.open.discard(tag)

    def handle_data(self, data):
        for tag in self.open:
            self.texts[tag][-1] += data


@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
def test_a_browser_shows_hostile_text_as_text(tmp_path):
    item = "Is </blockquote><script>document.body.remove()</script> <img src=x> &lt; 安全"
    source = f"<!-- Quiz: {item.upper()}?"
    benchmark, page = tmp_path / "<b>.jsonl", tmp_path / "page.html"
    benchmark.write_text(json.dumps({"id": "<iframe>", "question": item}))
    netfreq.contamination(benchmark, [source], id_field="id", html=page)
    shown = Elements(dom_of(page))
    assert shown.texts == {"blockquote": [item, source], "mark": [item, item.upper()]}
    assert not shown.tags & {"img", "iframe", "b"}
