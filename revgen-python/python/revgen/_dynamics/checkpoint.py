"""The file that holds a host's run. docs/saving.md describes it. Nothing in it is ever executed."""

import contextlib
import hashlib
import json
import os
import secrets
import struct
import zlib
from typing import Any, BinaryIO, TypeAlias

import numpy as np

File: TypeAlias = "str | os.PathLike[str] | BinaryIO"

MAGIC = b"\x89revgen checkpoint\r\n"
VERSION = 1
# The version, and the length of the JSON.
HEADER = struct.Struct("<IQ")
DIGEST_BYTES = hashlib.sha256().digest_size


def pack(content: Any) -> bytes:
    """``content`` is made of what JSON has, arrays of numbers and bytes."""
    # Equal arrays, such as each segment's masses, are stored once.
    places: dict[bytes, list[int]] = {}
    end = 0

    def place(blob: bytes) -> list[int]:
        nonlocal end
        if blob not in places:
            places[blob] = [end, end + len(blob)]
            end += len(blob)
        return places[blob]

    def encode(item: Any) -> Any:
        if isinstance(item, bytes):
            return {"$bytes": place(item)}
        if isinstance(item, np.generic):
            return item.item()
        if isinstance(item, np.ndarray) and item.dtype.kind in "biuf":
            blob = zlib.compress(item.tobytes(), 1)
            return {"$array": place(blob), "dtype": item.dtype.str, "shape": item.shape}
        raise TypeError(f"a checkpoint cannot hold a {type(item).__name__}")

    text = json.dumps(content, default=encode).encode()
    body = b"".join([MAGIC, HEADER.pack(VERSION, len(text)), text, *places])
    return body + hashlib.sha256(body).digest()


def unpack(data: bytes) -> Any:
    """Undoes `pack`, with lists in place of tuples."""
    if not data.startswith(MAGIC):
        raise ValueError("this file is not a checkpoint of revgen's")
    body = memoryview(data)[:-DIGEST_BYTES]
    start = len(MAGIC) + HEADER.size
    if len(body) < start or hashlib.sha256(body).digest() != data[-DIGEST_BYTES:]:
        raise ValueError("this checkpoint is truncated or damaged: its checksum does not match")
    version, length = HEADER.unpack_from(body, len(MAGIC))
    if version != VERSION:
        raise ValueError(f"this checkpoint has the version {version}, and needs a later revgen")
    blobs = body[start + length :]

    def decode(item: dict[str, Any]) -> Any:
        if "$bytes" in item:
            return bytes(blobs[slice(*item["$bytes"])])
        if "$array" in item:
            numbers = zlib.decompress(blobs[slice(*item["$array"])])
            return np.frombuffer(numbers, item["dtype"]).reshape(item["shape"]).copy()
        return item

    return json.loads(bytes(body[start : start + length]), object_hook=decode)


def read(file: File) -> bytes:
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return opened.read()
    data = file.read()
    if not isinstance(data, bytes):
        raise TypeError("a checkpoint is binary: open the file with 'rb'")
    return data


def write(file: File, data: bytes) -> None:
    """A path gets the whole of the data, or stays as it was."""
    if not isinstance(file, str | os.PathLike):
        file.write(data)
        return
    path = os.path.realpath(file)
    temporary = f"{path}.{secrets.token_hex(4)}.tmp"
    try:
        with open(temporary, "xb") as opened:
            opened.write(data)
            opened.flush()
            os.fsync(opened.fileno())
        os.replace(temporary, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(temporary)
