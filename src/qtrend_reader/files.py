"""From a path to its content: unpacked, within the limits, and of a kind that can be read."""

import codecs
import gzip
import io
import os
import re
import zipfile
from pathlib import Path
from typing import IO, TypeAlias

from . import context as limits
from .context import ReadError, listing, quote

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

ZIP = b"PK\x03\x04"
_OTHER_KINDS = {
    rb"CDF[\x01\x02\x05]|\x89HDF": (
        "NetCDF or HDF. With xarray and netCDF4 installed, a variable at one place becomes a "
        "Series by xarray.open_dataset(FILE)[VARIABLE].squeeze().to_series()"
    ),
    rb"(?s)\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|.{257}ustar": "compressed; unpack it first",
    rb"%PDF-|\x89PNG|PAR1|SQLite f": "not a text table; export it as CSV",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "HTML or XML; download or export the table as CSV",
    rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': "JSON; export the table as CSV",
}


def load(source: Source) -> bytes | str:
    """The content of a file, or of the one file that it packs."""
    if isinstance(content := _read(source), str):
        return content
    try:
        if content.startswith(b"\x1f\x8b"):
            content = _read_to_limit(gzip.GzipFile(fileobj=io.BytesIO(content)))
        elif content.startswith(ZIP):
            content = _only_file(content)
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # gzip, zlib and zipfile each have their own
        raise ReadError(f"The file is damaged or locked ({quote(error)}); save it anew.") from error
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, content[:300].removeprefix(codecs.BOM_UTF8)):
            raise ReadError(f"The file is {kind}.")
    return content


def _read(source: Source) -> bytes | str:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise ReadError(f"Expected a path or an open file, not a {type(source).__name__}.")
        content = source.read(limits.MAX_FILE_BYTES + 1)
        _check_bytes(len(content))
        return content
    if re.match(r"\w{3,}://", str(source)):
        raise ReadError("Addresses are not fetched; download the file and give its path.")
    try:
        path = Path(os.path.expanduser(source))
        _check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return _read_to_limit(file)
    except OSError as error:
        name = quote(source, 200)
        raise ReadError(f"Cannot open {name}: {error.strerror}. Check the path.") from error


def _check_bytes(size: int) -> None:
    if size > (limit := limits.MAX_FILE_BYTES):
        raise ReadError(f"The file is over the limit of {limit / 2**30:g} GiB; save a part of it.")


def _read_to_limit(file: IO[bytes] | gzip.GzipFile) -> bytes:
    """Count the bytes as they come: a pipe declares no size, and an archive may declare any."""
    content = io.BytesIO()
    while content.write(file.read(2**20)):
        _check_bytes(content.tell())
    return content.getvalue()


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    """All of a packed file, whatever size it declares."""
    # zipfile cannot unpack its other methods a piece at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError("The file is compressed by an unusual method; unpack it first.")
    member.file_size = 2**62
    return archive.open(member)


def _only_file(content: bytes) -> bytes:
    """What a zip archive holds. A workbook, which is one too, stays packed."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    # Folders, and the hidden files that macOS adds, do not count.
    names = [name for name in archive.namelist() if not re.search(r"(^|/)(\.[^/]*)?$", name)]
    if any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
        return content
    if len(names) != 1:
        raise ReadError(
            f"The file is a zip archive of {listing(names, 5) or 'nothing'}; unpack it and give "
            "one file, or if it is a spreadsheet, save it as xlsx or CSV."
        )
    return _read_to_limit(open_member(archive, archive.getinfo(names[0])))
