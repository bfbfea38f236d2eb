"""Files that `dedup` writes in their own format, as the libraries that train on them read them."""

import base64
import csv
import datetime
import decimal
import gzip
import hashlib
import io
import json
import random

import datasets
import polars
import pyarrow
import pyarrow.feather
import pyarrow.parquet
import pytest
from warcio.archiveiterator import ArchiveIterator

import netfreq
import netfreq.dask
from netfreq import _file_run

pytestmark = pytest.mark.filterwarnings("ignore::netfreq.InputWarning")

# Without the second no row is left out, so the other columns are copied and not encoded again.
EDITS = [{"min_len": 32}, {"min_len": 32, "tidy": True, "drop_above": 0.9}]


def make_texts(count=60, seed=0):
    rng = random.Random(seed)
    words = ["red", "fox", '"barn"', "café", "中文", "a,b", "x\ty", "owl", "elk", "yak"]

    def sentence():
        return (
            "The "
            + " ".join(rng.choices(words, k=rng.randrange(5, 12)))
            + rng.choice([". ", ".\n"])
        )

    common = [sentence() for _ in range(8)]
    texts = [
        "".join(
            rng.choice(common) if rng.random() < 0.5 else sentence()
            for _ in range(rng.randrange(4))
        )
        for _ in range(count)
    ]
    return [None if number % 17 == 5 else text.strip() for number, text in enumerate(texts)]


def make_table(texts, text_type=None):
    rows = range(len(texts))
    columns = {
        "id": pyarrow.array(rows, pyarrow.uint16()),
        "text": pyarrow.array(texts, text_type or pyarrow.string()),
        "meta": [
            None if row % 7 == 0 else {"tags": ["t"] * (row % 3), "scores": [[row / 2, None]]}
            for row in rows
        ],
        "ok": [row % 2 == 0 for row in rows],
        "at": pyarrow.array(
            [datetime.datetime(2020, 1, 1 + row % 28) for row in rows],
            pyarrow.timestamp("ms", "UTC"),
        ),
        "price": [decimal.Decimal(row) / 4 for row in rows],
        "kind": pyarrow.array(["ab"[row % 2] for row in rows]).dictionary_encode(),
        "pair": pyarrow.array([[row, 1] for row in rows], pyarrow.list_(pyarrow.float32(), 2)),
        "map": pyarrow.array(
            [[("k", row)] for row in rows], pyarrow.map_(pyarrow.string(), pyarrow.int8())
        ),
    }
    return pyarrow.table(columns, metadata={"origin": "a test"})


def expected_rows(rows, edits):
    """Returns the rows that stay, with their text as `dedup` cuts it in memory."""
    texts = [row["text"] for row in rows]
    left = netfreq.dedup([text or "" for text in texts], aligned=True, **edits)
    assert 0 < sum(new != old for new, old in zip(left, texts, strict=True) if old) < len(rows)
    pairs = zip(rows, left, strict=True)
    return [row | {"text": row["text"] and text} for row, text in pairs if text is not None]


@pytest.mark.parametrize("edits", EDITS)
@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "zstd", "lz4", "brotli"])
def test_parquet_keeps_its_columns_schema_and_compression(tmp_path, compression, edits):
    old, new = tmp_path / "in.parquet", tmp_path / "out.parquet"
    layout = {
        "gzip": {"data_page_version": "2.0", "use_deprecated_int96_timestamps": True},
        "zstd": {"use_dictionary": False, "data_page_size": 100, "write_page_index": True},
    }.get(compression, {})
    table = make_table(make_texts())
    pyarrow.parquet.write_table(table, old, compression=compression, row_group_size=25, **layout)
    netfreq.dedup(old, new, **edits)
    before, after = (pyarrow.parquet.ParquetFile(path) for path in (old, new))
    assert after.read().to_pylist() == expected_rows(before.read().to_pylist(), edits)
    assert after.schema == before.schema
    assert after.schema_arrow.equals(before.schema_arrow, check_metadata=True)
    codecs = [
        {file.metadata.row_group(0).column(index).compression for index in range(len(file.schema))}
        for file in (before, after)
    ]
    assert codecs[0] == codecs[1]
    frame = polars.read_parquet(new)
    assert frame.schema == polars.read_parquet(old).schema
    assert frame["text"].to_list() == after.read()["text"].to_pylist()


@pytest.mark.parametrize("edits", EDITS)
@pytest.mark.parametrize(
    ("is_file", "compression", "text_type"),
    [
        (False, None, pyarrow.string()),
        (False, "zstd", pyarrow.string_view()),
        (True, "lz4", pyarrow.large_string()),
        (True, "zstd", pyarrow.string()),
    ],
)
def test_arrow_keeps_its_columns_schema_and_compression(
    tmp_path, is_file, compression, text_type, edits
):
    old, new, table = (
        tmp_path / "in.arrow",
        tmp_path / "out.arrow",
        make_table(make_texts(), text_type),
    )
    start = pyarrow.ipc.new_file if is_file else pyarrow.ipc.new_stream
    with start(
        old, table.schema, options=pyarrow.ipc.IpcWriteOptions(compression=compression)
    ) as writer:
        writer.write_table(table, max_chunksize=25)
    netfreq.dedup(old, new, **edits)
    result = (pyarrow.ipc.open_file if is_file else pyarrow.ipc.open_stream)(new).read_all()
    result.validate(full=True)
    assert result.to_pylist() == expected_rows(table.to_pylist(), edits)
    assert result.schema.equals(table.schema, check_metadata=True)
    magic = {None: b"The ", "zstd": b"\x28\xb5\x2f\xfd", "lz4": b"\x04\x22\x4d\x18"}[compression]
    assert magic in new.read_bytes()
    frame = (polars.read_ipc if is_file else polars.read_ipc_stream)(new)
    assert frame["text"].to_list() == result["text"].to_pylist()


@pytest.mark.parametrize("kind", ["parquet", "ipc"])
def test_files_of_polars_with_categories_of_text(tmp_path, kind):
    old, new, texts = tmp_path / "in", tmp_path / "out", make_texts()
    frame = polars.DataFrame({"text": texts, "kind": ["a"] * len(texts)}).cast(polars.Categorical)
    getattr(frame, f"write_{kind}")(old)
    netfreq.dedup(old, new, keep_format=True, **EDITS[1])
    assert getattr(polars, f"read_{kind}")(new).to_dicts() == expected_rows(
        frame.to_dicts(), EDITS[1]
    )


def write_rows(path, rows, schema=None):
    if path.suffix == ".jsonl":
        path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    elif path.suffix == ".json":
        path.write_text(json.dumps(rows, indent=1))
    elif path.suffix == ".arrow":
        pyarrow.feather.write_feather(pyarrow.Table.from_pylist(rows, schema), path, chunksize=7)
    else:
        pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows, schema), path, row_group_size=7)


def read_rows(path):
    if path.suffix == ".jsonl":
        return [json.loads(line) for line in path.read_text().splitlines()]
    if path.suffix == ".json":
        return json.loads(path.read_text())
    is_arrow = path.suffix == ".arrow"
    rows = (pyarrow.feather if is_arrow else pyarrow.parquet).read_table(path).to_pylist()
    assert (polars.read_ipc if is_arrow else polars.read_parquet)(path).to_dicts() == rows
    return rows


def deduplicated(tmp_path, suffix, rows, schema=None, **options):
    old, new = tmp_path / f"in{suffix}", tmp_path / f"out{suffix}"
    write_rows(old, rows, schema)
    netfreq.dedup(old, new, keep_format=True, **options)
    return read_rows(new)


RECORD_FORMATS = [".jsonl", ".json", ".parquet", ".arrow"]


@pytest.mark.parametrize("suffix", RECORD_FORMATS)
def test_a_row_of_several_documents_goes_only_if_all_of_them_do(tmp_path, suffix):
    def chat(number, *texts):
        return {"n": number, "turns": [{"role": "user", "text": text} for text in texts]}

    def cut(**more):
        return deduplicated(tmp_path, suffix, rows, field="turns[].text", min_len=4, **more)

    rows = [chat(0, "abcd", None), chat(1, "abcd", "xabcdyzw"), chat(2), chat(3, "", "abcd")]
    assert cut(drop_above=0.6) == [rows[0], chat(1, "", "xyzw"), rows[2]]
    marks = [[[], []], [[[0, 4]], [[1, 5]]], [], [[], [[0, 4]]]]
    assert cut(annotate="at") == [row | {"at": at} for row, at in zip(rows, marks, strict=True)]
    with pytest.raises(ValueError, match="already"):
        cut(annotate="n")


@pytest.mark.parametrize("suffix", RECORD_FORMATS)
@pytest.mark.parametrize("seed", range(3))
def test_any_rows_may_be_left_out_or_annotated(tmp_path, suffix, seed):
    rng = random.Random(seed)
    rows = [{"n": n, "text": rng.choice([" ", None, "same text", f"é{n}"])} for n in range(30)]
    rows[-1]["text"] = "same text" if seed else "last"
    edits = {"min_len": 9, "drop_empty": True, "keep": "none"}
    assert deduplicated(tmp_path, suffix, rows, **edits) == expected_rows(rows, edits)
    marked = deduplicated(tmp_path, suffix, rows, min_len=9, keep="none", annotate="at")
    assert marked == [row | {"at": [[0, 9]] * (row["text"] == "same text")} for row in rows]
    assert deduplicated(tmp_path, suffix, [{"n": 0, "text": " "}] * 9, **edits) == []


@pytest.mark.parametrize("suffix", RECORD_FORMATS)
def test_lists_as_long_as_the_ids_are_cut_alike(tmp_path, suffix):
    def row(ids, all_ids=None):
        return {
            "labels": [None if id_ == 9 else -id_ for id_ in ids],
            "ids": ids,
            "more": {"spans": [[id_, id_ + 1] for id_ in ids], "words": [str(id_) for id_ in ids]},
            "other": [0] * (len(all_ids or ids) + 1),
        }

    old = [[1, 2, 3, 4], [9, 1, 2, 3, 8], [], [1, 2, 3], [2, 3, 4, 7]]
    new = [[1, 2, 3, 4], [9, 8], [], [], [7]]
    options = {"unit": "u32", "field": "ids", "min_len": 3}
    with pytest.warns(netfreq.InputWarning, match="cut alike"):
        result = deduplicated(tmp_path, suffix, list(map(row, old)), **options)
    assert result == list(map(row, new, old))
    result = deduplicated(tmp_path, suffix, list(map(row, old)), drop_empty=True, **options)
    assert result == [row(ids, all_ids) for ids, all_ids in zip(new, old, strict=True) if ids]

    def chat(*turns):
        return {"turns": [{"ids": ids, "mask": [2 * id_ for id_ in ids]} for ids in turns]}

    options["field"] = "turns[].ids"
    assert deduplicated(tmp_path, suffix, [chat(*old[:2]), chat(*old[2:])], **options) == [
        chat(*new[:2]),
        chat(*new[2:]),
    ]


@pytest.mark.parametrize("suffix", [".parquet", ".arrow"])
@pytest.mark.parametrize("are_fixed", [True, False])
def test_lists_of_a_fixed_size(tmp_path, suffix, are_fixed):
    tokens = pyarrow.list_(pyarrow.int32(), 4 if are_fixed else -1)
    size = 2 if are_fixed else 4
    vector = pyarrow.list_(pyarrow.float32(), size)
    schema = pyarrow.schema({"ids": tokens, "mask": tokens, "vector": vector})

    def row(ids):
        return {"ids": ids, "mask": [1] * len(ids), "vector": [0.5] * size}

    rows, options = [row([1, 2, 3, 4]), row([5, 1, 2, 3])], {"unit": "u16", "field": "ids"}
    assert deduplicated(tmp_path, suffix, rows, schema, min_len=3, **options) == [rows[0], row([5])]


@pytest.mark.parametrize("edits", EDITS)
@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8"), ("\t", "utf-16"), (";", "utf-8-sig")]
)
def test_csv_keeps_its_columns_dialect_and_encoding(tmp_path, separator, encoding, edits):
    old, new = tmp_path / "in.csv", tmp_path / "out.csv"
    rows = [
        {"n": str(n), "text": text or "", "note": 'a "b"'} for n, text in enumerate(make_texts())
    ]
    with old.open("w", newline="", encoding=encoding) as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=separator)
        writer.writeheader()
        writer.writerows(rows)

    def cut(**more):
        netfreq.dedup(old, new, field="text", keep_format=True, **edits, **more)
        with new.open(newline="", encoding=encoding) as file:
            return list(csv.DictReader(file, delimiter=separator))

    expected = expected_rows(rows, edits)
    assert cut() == expected
    for row, left in zip(cut(annotate="at"), expected, strict=True):
        ranges = [range(*pair) for pair in json.loads(row["at"])]
        kept = (c for at, c in enumerate(row["text"]) if not any(at in cut for cut in ranges))
        assert "".join(kept) == left["text"]


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ('n,text\n1,abcd\n2,abcd"e" f\n', {}, 'n,text\n1,abcd\n2,"""e"" f"\n'),
        ("text\nabcd\nabcd\nz\n", {}, 'text\nabcd\n""\nz\n'),
        ("n,text\n1,abcd\n\n2\n3,", {"drop_empty": True}, "n,text\n1,abcd\n\n"),
        (
            "text,n\nabcd\nabcd,2,,\n",
            {"annotate": "a"},
            'text,n,"a"\nabcd,,"[]"\nabcd,2,"[[0,4]]",,\n',
        ),
        ('text,n\nabcd,1\nabcd,2,3\n"abcd\n', {"on_error": "skip"}, None),
        (
            'text,mask,n\n1 2 3 4,1 1 1 1,7\n"[9, 1, 2, 3, 4]",5 6 7 8 9,7\n',
            {"unit": "u16"},
            'text,mask,n\n1 2 3 4,1 1 1 1,7\n"[9]",5,7\n',
        ),
    ],
)
def test_unusual_cells_of_csv(tmp_path, table, options, expected):
    (tmp_path / "in.csv").write_text(table)
    netfreq.dedup(
        tmp_path / "in.csv", tmp_path / "out", field="text", min_len=4, keep_format=True, **options
    )
    assert (tmp_path / "out").read_text() == (expected or table)


@pytest.mark.parametrize("edits", EDITS)
def test_wet_keeps_its_records_with_right_lengths_and_digests(tmp_path, edits):
    def record(kind, number, text):
        content = text.encode()
        digest = base64.b32encode(hashlib.sha1(content).digest()).decode()
        header = (
            f"WARC/1.0\r\nWARC-Type: {kind}\r\nWARC-Target-URI: http://example.org/{number}\r\n"
            f"WARC-Block-Digest: sha1:{digest}\r\nContent-Length: {len(content)}\r\n\r\n"
        )
        return header.encode() + content + b"\r\n\r\n"

    def records(rows):
        return [
            record("warcinfo", "", "x" * 80),
            *(record("conversion", *row.values()) for row in rows),
        ]

    old, new = tmp_path / "in.warc.wet.gz", tmp_path / "out.warc.wet.gz"
    rows = [{"n": number, "text": text or ""} for number, text in enumerate(make_texts())]
    old.write_bytes(b"".join(map(gzip.compress, records(rows))))
    netfreq.dedup(old, new, **edits)
    expected = records(expected_rows(rows, edits))
    assert gzip.decompress(new.read_bytes()) == b"".join(expected)
    # This reader refuses records that are not compressed one by one.
    read = ArchiveIterator(io.BytesIO(new.read_bytes()), check_digests="raise")
    assert len([found.content_stream().read() for found in read]) == len(expected)


@pytest.mark.parametrize("annotate", [None, "at"])
def test_a_saved_dataset_loads_again(tmp_path, annotate):
    texts = make_texts()
    features = datasets.Features(
        text=datasets.Value("string"), label=datasets.ClassLabel(names=["a", "b"])
    )
    whole = datasets.Dataset.from_dict({"text": texts, "label": [1] * len(texts)}, features)
    saved = datasets.DatasetDict(test=whole.select(range(20)), train=whole.select(range(20, 60)))
    saved.save_to_disk(tmp_path / "in", num_shards={"test": 1, "train": 3})
    # This leaves a copy of the rows in the folder.
    old = datasets.load_from_disk(tmp_path / "in")
    old.map(lambda row: {"label": 0})
    netfreq.dedup(tmp_path / "in", tmp_path / "out", annotate=annotate, **EDITS[1])
    new = datasets.load_from_disk(tmp_path / "out")
    rows, expected = [*new["test"], *new["train"]], expected_rows(whole.to_list(), EDITS[1])
    assert new["train"].features["label"] == features["label"]
    assert new["train"]._fingerprint != old["train"]._fingerprint
    if annotate:
        assert len(rows) == len(expected)
        assert any(row["at"] for row in rows)
    else:
        assert rows == expected


def test_shards_of_every_format_are_the_same_on_dask(client, tmp_path, monkeypatch):
    monkeypatch.setattr(_file_run, "SHRUNK", 30_000)
    (folder := tmp_path / "in").mkdir()
    for suffix in RECORD_FORMATS:
        write_rows(
            folder / f"shard{suffix}",
            [{"n": 1, "text": text} for text in make_texts(seed=len(suffix))],
        )
    indexes = [tmp_path / "1.nfi", tmp_path / "2.nfi"]
    for seed, index in enumerate(indexes, 5):
        netfreq.Corpus(make_texts(3, seed)).save(index)
    options = {"keep_format": True, "against": indexes, "keep": "first", **EDITS[1]}
    summary = netfreq.dask.dedup(client, folder, tmp_path / "out", shards=3, **options)
    assert summary == netfreq.dedup(folder, tmp_path / "expected", **options)
    assert summary.dropped > 0
    for path in (tmp_path / "expected").iterdir():
        assert (tmp_path / "out" / path.name).read_bytes() == path.read_bytes()
    loaded = datasets.Dataset.from_parquet(
        str(tmp_path / "out/shard.parquet"), cache_dir=str(tmp_path)
    )
    assert loaded.to_list() == read_rows(tmp_path / "expected/shard.parquet")
