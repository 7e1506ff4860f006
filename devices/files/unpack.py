"""Gets whole lines of UTF-8 out of a file, however it was packed and encoded."""

import codecs
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

from devices.files.block import Facts
from devices.files.options import LONGEST_LINE, MOST_UNPACKED, UnfitError

FIRST_BLOCK, BLOCK = 1 << 20, 8 << 20
DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError, OverflowError)
TOO_LARGE = f"unpacks to more than {MOST_UNPACKED >> 30} GB; split it into shorter recordings"
# In order of preference: the members of Sensor Logger's and phyphox's exports that include gravity.
ACCEL_MEMBERS = ("totalacceleration.csv", "accelerometeruncalibrated.csv", "accelerometer.csv", "raw data.csv")
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def zip_member(archive: zipfile.ZipFile, wanted: tuple[str, ...]) -> zipfile.ZipInfo | None:
    by_name = {PurePosixPath(member.filename).name.lower(): member for member in archive.infolist()}
    found = next((by_name[name] for name in wanted if name in by_name and by_name[name].file_size), None)
    if found and found.file_size > MOST_UNPACKED:
        raise UnfitError(TOO_LARGE)
    return found


def table_in(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    names = [PurePosixPath(name).name.lower() for name in archive.namelist()]
    if "workbook.xml" in names or "content.xml" in names:
        raise UnfitError("is a spreadsheet; save it as CSV")
    tables = tuple(name for name in names if name.endswith((".csv", ".txt", ".tsv")) and not name.startswith("."))
    if member := zip_member(archive, ACCEL_MEMBERS + (tables if len(tables) == 1 else ())):
        return member
    raise UnfitError("is a zip file with no one accelerometer table in it; unpack it and name the file you mean")


def line_blocks(file: IO[bytes], facts: Facts) -> Iterator[bytes]:
    """Blocks that end with a line feed, but for the last if the file does not."""
    pending = b""
    for data in _as_utf8(_unpacked(file, facts)):
        if b"\n" not in data:
            data = data.replace(b"\r", b"\n")
        end = data.rfind(b"\n") + 1
        block = b"".join([pending, memoryview(data)[:end]]) if end else b""
        pending = data[end:] if end else pending + data
        starts = range(0, len(block) - LONGEST_LINE, LONGEST_LINE)
        if len(pending) > LONGEST_LINE or any(block.find(b"\n", at, at + LONGEST_LINE) < 0 for at in starts):
            raise UnfitError(
                f"has a line of over {LONGEST_LINE >> 10} kB, so it is no table of samples; export it as CSV"
            )
        if block:
            yield block
    if pending:
        yield pending


def _unpacked(file: IO[bytes], facts: Facts) -> Iterator[bytes]:
    first = file.read(FIRST_BLOCK)
    if not first.startswith(b"\x1f\x8b"):
        yield first
        while block := file.read(BLOCK):
            yield block
        return
    packed = file.seek(0, 2)
    file.seek(0)
    unzipped, unpacked, parts, wanted = gzip.GzipFile(fileobj=file), 0, bytearray(), FIRST_BLOCK
    try:
        # In small reads, so that a file that was cut off gives up all that it has.
        while part := unzipped.read1(1 << 18):
            parts += part
            if len(parts) >= wanted:
                unpacked += len(parts)
                if unpacked / file.tell() * packed > MOST_UNPACKED:
                    raise UnfitError(TOO_LARGE)
                yield bytes(parts)
                parts, wanted = bytearray(), BLOCK
    except EOFError:
        facts.warnings.append("is cut off; it was read as far as it goes")
    except (zlib.error, gzip.BadGzipFile):
        raise UnfitError("is a damaged gzip file; copy it again from where it came") from None
    yield bytes(parts)


def _as_utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Numbers are the same in every 8-bit code page, so only the wide encodings need converting."""
    first = next(blocks)
    encoding = next((name for mark, name in MARKS if first.startswith(mark)), None)
    even, odd = first[:400:2].count(0), first[1:400:2].count(0)
    if encoding is None and abs(even - odd) > 0.4 * len(first[:400]):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding is None:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    yield decoder.decode(first).encode()
    yield from (decoder.decode(block).encode() for block in blocks)


def as_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
