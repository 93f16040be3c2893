"""Sends letters or route sheets to a printer, and tells which of them it got."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from ras_desktop.day.words import counted
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.exporting.pages import PrintedPage, paint_pages, set_paper
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.stationery import Stationery
from ras_desktop.task import Task
from ras_desktop.ui.messages import ask, temporary, warn
from ras_desktop.ui.worker import run_with_progress

_PRINTED = "They were printed"


def print_documents(
    parent: QWidget,
    noun: str,
    paper: Stationery,
    keys: Sequence[str],
    pages_of: Callable[[str], Iterable[PrintedPage]],
) -> list[str]:
    """Returns the keys of the documents that were printed.

    Cancel stops between two documents, and those before it still come out: Windows ignores `QPrinter.abort`.
    """
    title, printer = f"Print {noun}s", QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(f"{noun.capitalize()}s")
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    set_paper(printer, paper)
    with temporary(QPrintDialog(printer, parent)) as dialog:
        # The ticks choose the documents: with a range of pages, some would count as sent that were not.
        dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange, False)
        if not dialog.exec():
            return []
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # Or one client's letter is on the back of another's.
    handed: list[str] = []

    def pages(task: Task) -> Iterator[PrintedPage]:
        for key in reporting(keys, task, f"Printing {noun}s"):
            yield from pages_of(key)
            handed.append(key)

    fault = ""
    try:
        run_with_progress(parent, title, lambda task: paint_pages(pages(task), printer))
    except Cancelled:
        pass
    except UserError as error:
        fault = str(error)
    if not fault and printer.printerState() in (QPrinter.PrinterState.Error, QPrinter.PrinterState.Aborted):
        fault = "The printer reports a fault. Check it, or save a PDF and print that."
    if not fault:
        return handed
    if not handed:
        warn(parent, title, fault)
        return []
    question = f"{fault}\n\nIt had been given {counted(len(handed), noun)}. What became of them?"
    return handed if ask(parent, title, question, _PRINTED, cancel="They were not") else []
