"""Writes the Parquet and Arrow files of this folder with pyarrow, an independent writer."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

TABLE = pa.table(
    {
        "id": [1, 2, 3, 4],
        "text": ["red fox\r\n", None, "", "red é"],
        "doc": [{"body": "a"}, None, {"body": None}, {"body": "d"}],
        "doc.body": ["w", "x", "y", "z"],
        "meta": [{"title": "t"}] * 4,
        "messages": [[{"content": "a"}, {"content": None}], [], None, [{"content": "b"}]],
        "ids": pa.array([[1, 0, 2], [], None, [4_000_000_000]], pa.list_(pa.uint32())),
    }
)
DELTAS = {"text": "DELTA_BYTE_ARRAY", "meta.title": "DELTA_LENGTH_BYTE_ARRAY"}
HERE = Path(__file__).parent

for name, options in {
    "snappy": {"compression": "snappy"},
    "gzip": {"compression": "gzip", "use_dictionary": False, "column_encoding": DELTAS},
    "zstd": {"compression": "zstd", "data_page_version": "2.0"},
    "lz4": {"compression": "lz4"},
    "brotli": {"compression": "brotli"},
}.items():
    path = HERE / f"{name}.parquet"
    pq.write_table(
        TABLE, path, row_group_size=3, store_schema=False, write_statistics=False, **options
    )

# A dictionary is a message of its own in Arrow.
CODED = TABLE.append_column("coded", TABLE["text"].dictionary_encode())
for name, new_writer, compression in [
    ("stream", pa.ipc.new_stream, None),
    ("lz4", pa.ipc.new_file, "lz4"),
    ("zstd", pa.ipc.new_stream, "zstd"),
]:
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with new_writer(HERE / f"{name}.arrow", CODED.schema, options=options) as writer:
        writer.write_table(CODED, max_chunksize=3)

# Each is far larger in memory than stored: by its compression, its dictionary or its levels.
BOMBS = {
    "page": ["a" * (16 << 20)],
    "dictionary": ["a" * (1 << 19)] * 64,
    "levels": [[0] * (1 << 22)],
}
for name, values in BOMBS.items():
    path = HERE / f"{name}-bomb.parquet"
    pq.write_table(pa.table({"text": values}), path, compression="zstd", write_statistics=False)

BOMB = pa.table({"text": BOMBS["page"]})
options = pa.ipc.IpcWriteOptions(compression="zstd")
with pa.ipc.new_stream(HERE / "batch-bomb.arrow", BOMB.schema, options=options) as writer:
    writer.write_table(BOMB)
