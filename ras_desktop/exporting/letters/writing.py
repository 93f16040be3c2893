"""Writes the letters to files. Nothing is written unless the wording is sound."""

from collections.abc import Callable, Collection
from pathlib import Path

from ras_desktop.day import Week
from ras_desktop.errors import UserError
from ras_desktop.exporting.letters.compose import Composer
from ras_desktop.exporting.letters.contents import LetterContent, letter_contents
from ras_desktop.exporting.letters.template import read_wording
from ras_desktop.exporting.names import file_names
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.qt_start import start_qt
from ras_desktop.exporting.settings import LetterSettings, stored_settings
from ras_desktop.storage.atomic import write_atomically
from ras_desktop.task import Task

_STATUS = "Writing letters"


def check_letters(path: Path, settings: LetterSettings | None = None, for_a_week: bool = False) -> None:
    """Raises the errors that can be known before there is a plan. Starts Qt for a PDF."""
    if path.suffix.lower() not in (".pdf", ".docx"):
        raise UserError(f"Letters cannot be written to {path.name}. End the name with .pdf or .docx.")
    read_wording(settings or stored_settings(), for_a_week)
    if path.suffix.lower() == ".pdf":
        start_qt()


def write_letters(
    week: Week,
    path: Path,
    client_keys: Collection[str] | None = None,
    task: Task | None = None,
    *,
    changed_only: bool = False,
    settings: LetterSettings | None = None,
) -> set[str]:
    """All letters in one PDF or Word file. Returns the keys of the clients who have a letter in it."""
    check_letters(path, settings)
    composer = Composer(week, settings or stored_settings())
    clients = _addressees(week, client_keys, changed_only)
    letters = map(composer.letter, reporting(clients, task, _STATUS))
    if path.suffix.lower() == ".docx":
        from ras_desktop.exporting.letters.word import as_docx

        content = as_docx(letters, composer)
    else:
        from ras_desktop.exporting.letters.layout import LetterLayout
        from ras_desktop.exporting.pages import as_pdf

        layout = LetterLayout(composer)
        pages = (page for letter in letters for page in layout.pages(letter))
        content = as_pdf(pages, composer.settings.stationery, "Letters")
    write_atomically(path, content)
    return {content.client_key for content in clients}


def letter_files(week: Week) -> dict[str, str]:
    """File names by client key. Namesakes are numbered over the whole week, whoever gets a letter now."""
    names = {promise.client.key: promise.client.name for each in week.days for promise in each.day.promises}
    names |= {visit.client.key: visit.client.name for each in week.days for visit in each.day.visits}
    keys = sorted(names)
    return dict(zip(keys, file_names(week, (names[key] for key in keys), ".pdf"), strict=True))


def write_letter_files(
    week: Week,
    folder: Path,
    client_keys: Collection[str] | None = None,
    task: Task | None = None,
    *,
    settings: LetterSettings | None = None,
    on_written: Callable[[str], object] = lambda client_key: None,
) -> dict[str, Path]:
    """One PDF a client. Returns the files by client key. Those written before a stop or a fault stay."""
    composer = Composer(week, settings or stored_settings())
    clients = _addressees(week, client_keys, changed_only=False)
    start_qt()
    from ras_desktop.exporting.letters.layout import LetterLayout
    from ras_desktop.exporting.pages import as_pdf

    layout, files = LetterLayout(composer), letter_files(week)
    for content in reporting(clients, task, _STATUS):
        pages = layout.pages(composer.letter(content))
        write_atomically(
            folder / files[content.client_key], as_pdf(pages, composer.settings.stationery, "Letter")
        )
        on_written(content.client_key)
    return {content.client_key: folder / files[content.client_key] for content in clients}


def _addressees(week: Week, keys: Collection[str] | None, changed_only: bool) -> list[LetterContent]:
    if clients := letter_contents(week, keys, changed_only):
        return clients
    reason = "nothing has changed for any client" if changed_only else "no visit is planned"
    raise UserError(f"There are no letters to write, because {reason}.")
