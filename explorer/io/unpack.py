"""From a path or an open file to its bytes, through any compression. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from explorer.errors import InputError
from explorer.io import limits
from explorer.io.options import Reading, damage_reported
from explorer.words import listed

_CHUNK = 2**24
_COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}
_HAS_PARTS = (".xlsx", ".zip", ".net", ".paj", ".dl", ".sif")
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^./]|(readme|licen[cs]e|citation|meta\.)[^/]*$)", re.I)
_EDGE_PART = re.compile(r"edge|link|\bties\b|^out\.|\.(mtx|gml|graphml|gexf|net)$", re.I)
_GRAPH_PART = re.compile(r"network|graph|adjacency|matrix|\.(sif|dl|gdf|paj)$", re.I)
_VERTEX_PART = re.compile(r"node|vert|people|attrib|^ent\.", re.I)


class Content(NamedTuple):
    data: bytes
    suffix: str
    """Of the innermost file, in lower case."""


def is_file(source: Any) -> bool:
    return isinstance(source, str | bytes | bytearray | os.PathLike) or hasattr(source, "read")


def unpacked(source: Any, reading: Reading) -> Content:
    data = bytes_of(source, reading)
    name, packed = reading.name, len(data)
    for _ in range(limits.MAX_ARCHIVE_LAYERS + 1):
        inner = _opened(data, name, packed, reading)
        if inner is None:
            if not data:
                raise InputError("The file is empty. Export or download it again.")
            return Content(data, PurePosixPath(name).suffix.lower())
        data, name = inner
    raise InputError(
        f"It has archives within archives past the limit of {limits.MAX_ARCHIVE_LAYERS} layers. "
        "Unpack it first."
    )


def likely_parts(names: list[str], reading: Reading) -> list[str]:
    """The sheets or archived files whose names say that they hold what is being read."""
    pattern = _VERTEX_PART if reading.of_vertices else _EDGE_PART
    own = {name: name.rpartition("/")[2] for name in names}
    likely = [name for name in names if pattern.search(own[name])]
    if likely or reading.of_vertices:
        return likely
    return [n for n in names if _GRAPH_PART.search(own[n]) and not _VERTEX_PART.search(own[n])]


def bytes_of(source: Any, reading: Reading) -> bytes:
    if isinstance(source, bytes | bytearray):
        return bytes(source)
    if hasattr(source, "read"):
        name = getattr(source, "name", "")
        reading.name = os.path.basename(name) if isinstance(name, str) else ""
        if isinstance(source, io.TextIOBase):
            with damage_reported("text"):
                return source.read().encode()
        with damage_reported("file"):
            return _drained(source, limits.MAX_BYTES)
    if re.match(r"(https?|ftp)://", text := os.fsdecode(source)):
        raise InputError("read_graph opens no addresses. Download the file and give its path.")
    path = Path(os.path.expanduser(text))
    try:
        if path.is_dir():
            raise InputError(f"{text!r} is a folder. Name a file in it.")
        with path.open("rb") as file:
            reading.name = path.name
            size = os.fstat(file.fileno()).st_size
            limits.check_unpacked(size, size)
            # A pipe or a device has no size, and may have no end.
            return file.read() if size else _drained(file, 0)
    except InputError:
        raise
    except FileNotFoundError:
        where = "" if path.is_absolute() else f" in {os.getcwd()}"
        raise InputError(f"There is no file {text!r:.200}{where}. Check the path.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {text!r:.200}: {cause}. Check the path.") from None


def _drained(stream: Any, packed: int) -> bytes:
    whole = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        whole.write(chunk)
        limits.check_unpacked(whole.tell(), packed)
    return whole.getvalue()


def _opened(data: bytes, name: str, packed: int, reading: Reading) -> tuple[bytes, str] | None:
    """The content and name of the file one layer further in, if there is one."""
    for kind, (magic, open_stream) in _COMPRESSIONS.items():
        if re.match(magic, data):
            with damage_reported(f"{kind} file"), open_stream(io.BytesIO(data)) as stream:
                return _drained(stream, packed), re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        return _from_zip(data, packed, reading)
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        with damage_reported("tar archive"), tarfile.open(None, "r:", io.BytesIO(data)) as archive:
            members = {member.name: member for member in archive if member.isfile()}
            name = _chosen(list(members), reading)
            limits.check_unpacked(members[name].size, packed)
            return _drained(archive.extractfile(members[name]), packed), name
    return None


def _from_zip(data: bytes, packed: int, reading: Reading) -> tuple[bytes, str] | None:
    with damage_reported("zip archive or workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {member.filename: member for member in archive.infolist() if not member.is_dir()}
        if "xl/workbook.xml" in members:
            limits.check_unpacked(sum(member.file_size for member in members.values()), packed)
            return None
        if "[Content_Types].xml" in members or "mimetype" in members:
            raise InputError("This is an office document, but no .xlsx. Save it as .xlsx or CSV.")
        member = members[_chosen(list(members), reading)]
        if member.flag_bits & 1:
            raise InputError("The archive needs a password. Unpack it first.")
        limits.check_unpacked(member.file_size, packed)
        with archive.open(member) as stream:
            return _drained(stream, packed), member.filename


def _chosen(names: list[str], reading: Reading) -> str:
    wanted = reading.given("part")
    useful = [name for name in names if not _NOT_DATA.search(name)] or names
    if not useful:
        raise InputError("The archive is empty. Pack it again.")
    reading.parts = useful
    for name in names:
        if wanted in (name, name.rpartition("/")[2]):
            reading.settle("part", name)
            return name
    if len(useful) == 1 and (wanted is None or useful[0].lower().endswith(_HAS_PARTS)):
        return useful[0]
    likely = likely_parts(useful, reading)
    if wanted is None and len(likely) == 1:
        return reading.settle("part", likely[0], f"Read one of the archive's {len(useful)} files")
    example = reading.spelled("part", (likely or useful)[0])
    raise InputError(f"The archive holds {listed(useful)}. Choose one, as in {example}.")
