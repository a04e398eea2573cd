"""The serialised messages of a bag, whichever way it is stored, within limits."""

from __future__ import annotations

import bz2
import io
import logging
import sqlite3
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

import lz4.frame
import zstandard
from mcap.records import Channel, Chunk, Message, Schema
from mcap.stream_reader import StreamReader
from rosbags import rosbag1

from primitive_core.errors import InputError
from primitive_core.files import check_file
from primitive_io.bags.layout import storage_files

MAX_FILE = 2**40
MAX_CHUNK = 2**28  # one chunk or message, unpacked
MAX_UNPACKED_FILE = 2**33  # a `.zstd` file is unpacked into the temporary folder

_DEFINITIONS = (
    "SELECT topic_type, encoded_message_definition FROM message_definitions "
    "WHERE encoding = 'ros2msg'"
)
_MCAP_MAGIC = b"\x89MCAP0\r\n"
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_UNPACKERS: dict[str, Callable[[Any], Any]] = {
    "zstd": lambda stream: zstandard.ZstdDecompressor().stream_reader(stream),
    "lz4": lz4.frame.open,
    "bz2": bz2.open,
}


class Topic(NamedTuple):
    """A topic of a bag.

    Attributes:
        name: As the bag spells it.
        type: As `package/msg/Name`.
        ros1: Whether its messages are serialised as in ROS 1.
        definition: The type's `.msg` text, with that of the types in it. Empty if the bag has none.
    """

    name: str
    type: str
    ros1: bool = False
    definition: str = ""


Wanted = Callable[[Topic], bool]
#: A topic, when the message was recorded in nanoseconds, and its bytes.
Stored = tuple[Topic, int, bytes]


def stored_messages(path: Path, wanted: Wanted) -> Iterator[Stored]:
    """Read the messages of some topics, file by file.

    Args:
        path: A bag's folder, or one file.
        wanted: Asked of every topic in the bag.
    """
    for file in storage_files(path):
        check_file(file, MAX_FILE)
        try:
            yield from _file_messages(file, file.name.lower(), wanted)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        except Exception as error:  # the format libraries raise every kind on damaged bytes
            raise InputError(f"{file}: the bag is damaged: {_reason(error)}") from None


def _file_messages(file: Path, name: str, wanted: Wanted) -> Iterator[Stored]:
    if name.endswith(".zstd"):
        with tempfile.NamedTemporaryFile() as plain, file.open("rb") as packed:
            stream = _UNPACKERS["zstd"](packed)
            while block := stream.read(2**20):
                plain.write(block)
                if plain.tell() > MAX_UNPACKED_FILE:
                    raise InputError(f"unpacks to over {MAX_UNPACKED_FILE >> 30} GiB")
            plain.flush()
            yield from _file_messages(Path(plain.name), name.removesuffix(".zstd"), wanted)
    elif name.endswith(".bag"):
        yield from _ros1_messages(file, wanted)
    else:
        read = _sqlite_messages if name.endswith(".db3") else _mcap_messages
        for topic, time, data in read(file, wanted):
            yield topic, time, _unpack("zstd", data) if data.startswith(_ZSTD_MAGIC) else data


def _mcap_messages(file: Path, wanted: Wanted) -> Iterator[Stored]:
    schemas: dict[int, Schema] = {}
    topics: dict[int, Topic] = {}
    for record in _mcap_records(file):
        if isinstance(record, Message) and record.channel_id in topics:
            yield topics[record.channel_id], record.log_time, record.data
        elif isinstance(record, Schema):
            schemas[record.id] = record
        elif isinstance(record, Channel) and (schema := schemas.get(record.schema_id)):
            ros1 = record.message_encoding == "ros1"
            kind = schema.name.replace("/", "/msg/") if ros1 else schema.name
            text = schema.data.decode(errors="replace") if schema.encoding.endswith("msg") else ""
            topic = Topic(record.topic, kind, ros1, text)
            if (ros1 or record.message_encoding == "cdr") and wanted(topic):
                topics[record.id] = topic


def _mcap_records(file: Path) -> Iterator[Any]:
    """From first to last, without the index, which a recording that was cut off lacks."""
    with file.open("rb") as stream:
        if stream.read(8) != _MCAP_MAGIC:
            raise InputError("not an MCAP file")
        size = stream.seek(-8, io.SEEK_END) + 8
        finished = size > 8 and stream.read() == _MCAP_MAGIC
        stream.seek(0)
        try:
            reader = StreamReader(cast(IO[bytes], _WholeReads(stream)), emit_chunks=True)
            for record in reader.records:
                yield from _chunk_records(record) if isinstance(record, Chunk) else [record]
        except _CutOff:
            if finished:
                raise
            logging.getLogger(__name__).warning(
                f"{file}: the recording was cut off; reading what comes before the cut"
            )


class _CutOff(Exception):
    """The file ends within a record."""


class _WholeReads(NamedTuple):
    """The MCAP reader would take a short read for a whole record, and allocate any size."""

    stream: IO[bytes]

    def read(self, size: int) -> bytes:
        if not 0 <= size <= MAX_CHUNK:
            raise ValueError(f"a record claims {size} bytes; the limit is {MAX_CHUNK >> 20} MiB")
        if len(data := self.stream.read(size)) < size:
            raise _CutOff("a record runs past the end of the file")
        return data


def _chunk_records(chunk: Chunk) -> Iterator[Any]:
    data = _unpack(chunk.compression, chunk.data) if chunk.compression else chunk.data
    if len(data) != chunk.uncompressed_size or chunk.uncompressed_crc not in (0, zlib.crc32(data)):
        raise ValueError("a chunk fails its checksum")
    stream = io.BytesIO(data)
    records = StreamReader(stream, skip_magic=True, emit_chunks=True).records
    while stream.tell() < len(data):
        yield next(records)


def _sqlite_messages(file: Path, wanted: Wanted) -> Iterator[Stored]:
    # Unless it is immutable, reading may create files beside it. A killed recorder leaves a log.
    logged = file.with_name(file.name + "-wal").exists()
    address = f"{file.resolve().as_uri()}?mode=ro&immutable={int(not logged)}"
    with closing(sqlite3.connect(address, uri=True)) as database:
        query = database.execute
        tables = {name for (name,) in query("SELECT name FROM sqlite_master WHERE type = 'table'")}
        if not {"topics", "messages"} <= tables:
            raise InputError("a database, but not a rosbag2: it has no topics and messages")
        texts = dict(query(_DEFINITIONS)) if "message_definitions" in tables else {}
        for key, name, kind in query("SELECT id, name, type FROM topics").fetchall():
            topic = Topic(str(name), str(kind), False, str(texts.get(kind, "")))
            if wanted(topic):
                rows = query("SELECT timestamp, data FROM messages WHERE topic_id = ?", (key,))
                yield from ((topic, int(time), bytes(memoryview(data))) for time, data in rows)


def _ros1_messages(file: Path, wanted: Wanted) -> Iterator[Stored]:
    with rosbag1.Reader(file) as reader:
        for place, chunk in reader.chunks.items():
            method = {bz2.decompress: "bz2", lz4.frame.decompress: "lz4"}.get(chunk.decompressor)
            if method:
                reader.chunks[place] = chunk._replace(decompressor=partial(_unpack, method))
        topics = {c.id: Topic(c.topic, c.msgtype, True, c.msgdef.data) for c in reader.connections}
        if chosen := [c for c in reader.connections if wanted(topics[c.id])]:
            for connection, time, data in reader.messages(chosen):
                yield topics[connection.id], time, data


def _unpack(method: str, packed: bytes) -> bytes:
    if method not in _UNPACKERS:
        raise InputError(f"unknown compression {method!r}")
    stream, data = _UNPACKERS[method](io.BytesIO(packed)), bytearray()
    while block := stream.read(2**20):
        data += block
        if len(data) > MAX_CHUNK:
            raise InputError(f"one chunk unpacks to over the limit of {MAX_CHUNK >> 20} MiB")
    return bytes(data)


def _reason(error: Exception) -> str:
    return " ".join(str(error).split())[:200] or type(error).__name__
