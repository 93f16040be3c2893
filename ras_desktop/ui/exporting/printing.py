"""Sends letters to a printer."""

from collections.abc import Iterator, Sequence

from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.exporting.letters.compose import Composer
from ras_desktop.exporting.letters.contents import LetterContent
from ras_desktop.exporting.letters.layout import LetterLayout
from ras_desktop.exporting.pages import PrintedPage, paint_pages, set_paper
from ras_desktop.exporting.progress import reporting
from ras_desktop.task import Task
from ras_desktop.ui.messages import temporary, warn
from ras_desktop.ui.worker import run_with_progress

_TITLE = "Print letters"


def print_letters(parent: QWidget, composer: Composer, clients: Sequence[LetterContent]) -> bool:
    """Whether all letters were handed to the printer."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName("Letters")
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    set_paper(printer, composer.settings.stationery)
    with temporary(QPrintDialog(printer, parent)) as dialog:
        # The ticks choose the letters: with a range of pages, times would count as promised that were not.
        dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange, False)
        if not dialog.exec():
            return False
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # Or one client's letter is on the back of another's.

    def pages(task: Task) -> Iterator[PrintedPage]:
        layout = LetterLayout(composer)
        try:
            for content in reporting(clients, task, "Printing letters"):
                yield from layout.pages(composer.letter(content))
        except Cancelled:
            printer.abort()
            raise

    try:
        run_with_progress(parent, _TITLE, lambda task: paint_pages(pages(task), printer))
    except Cancelled:
        return False
    except UserError as error:
        warn(parent, _TITLE, str(error))
        return False
    if printer.printerState() in (QPrinter.PrinterState.Error, QPrinter.PrinterState.Aborted):
        warn(parent, _TITLE, "The printer did not take the letters. Check it, or save a PDF and print that.")
        return False
    return True
