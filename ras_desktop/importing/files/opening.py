"""Opens a file by what it holds, whatever its name says."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, ListBook, ListSheet, TooLarge
from ras_desktop.importing.files.decoding import decode
from ras_desktop.importing.files.markup import read_markup
from ras_desktop.importing.files.ods import read_ods
from ras_desktop.importing.files.refusals import damaged, not_a_list, password
from ras_desktop.importing.files.separated import read_separated
from ras_desktop.importing.files.xlsx import read_xlsx
from ras_desktop.task import Task

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {b"%PDF": "a PDF document", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, NotImplementedError)


def open_book(path: Path, encoding: str | None = None, task: Task | None = None) -> ListBook:
    try:
        return _open(path, encoding, task or Task())
    except UserError as error:
        raise UserError(f"{path.name} {error}") from error
    except FileNotFoundError as error:
        raise UserError(f"{path.name} was not found. Check the name and the folder.") from error
    except OSError as error:
        raise UserError(
            f"{path.name} could not be opened: {error.strerror}. If another program has it open, close it "
            "there and try again."
        ) from error


def book_from_text(text: str, name: str, task: Task | None = None) -> ListBook:
    """For cells pasted from the clipboard."""
    try:
        return ListBook(name, _text_sheets(text, name, task or Task()))
    except UserError as error:
        raise UserError(f"{name} {error}") from error


def book_from_bytes(content: bytes, name: str, encoding: str | None, task: Task) -> ListBook:
    text, doubt = decode(content, encoding)
    sheets = _text_sheets(text, name, task)
    return ListBook(name, sheets, (doubt,) if doubt else (), content if doubt or encoding else None)


def _open(path: Path, encoding: str | None, task: Task) -> ListBook:
    if path.is_dir():
        raise not_a_list("a folder")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise TooLarge(f"it has more than {MAX_FILE_BYTES // 10**6} MB")
    if path.name.startswith("~$"):
        raise UserError(f"is Excel's marker for an open workbook. Open {path.name[2:]} instead.")
    with path.open("rb") as file:
        content = file.read(MAX_FILE_BYTES)
    name = path.stem.encode(errors="replace").decode()
    if not content:
        raise UserError("is empty. Export or save the list again.")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return ListBook(name, _zipped_sheets(content, task))
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise password()
        from ras_desktop.importing.files.xls import read_xls

        return ListBook(name, read_xls(content, task))
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise not_a_list(kind)
    return book_from_bytes(content, name, encoding, task)


def _zipped_sheets(content: bytes, task: Task) -> tuple[ListSheet, ...]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never unpacks more of a part than its stated size.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise TooLarge(f"unpacked it has more than {MAX_UNPACKED_BYTES // 10**6:,} MB")
            if any(part.flag_bits & 1 for part in archive.infolist()):
                raise password()
            return read_ods(archive, task) if "mimetype" in archive.namelist() else read_xlsx(archive, task)
    except (*_DAMAGE, OverflowError, OSError) as error:
        raise damaged() from error


def _text_sheets(text: str, name: str, task: Task) -> tuple[ListSheet, ...]:
    start = text[:20_000]
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50 or not start.strip("\0"):
        raise damaged()
    if start.lstrip().startswith("<") and re.search(r"<(\w+:)?(table|workbook|html)\b", start, re.IGNORECASE):
        return read_markup(text, name)
    return (read_separated(text, name, task),)
