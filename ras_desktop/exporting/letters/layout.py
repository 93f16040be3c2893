"""Lays out letters on pages, for the PDF, the printer and the preview."""

from collections.abc import Sequence

from PySide6.QtGui import QImage

from ras_desktop.exporting.letters.compose import INDENT, Composer, Letter, fitted
from ras_desktop.exporting.pages import PrintedLine, PrintedPage, height_of, wrap
from ras_desktop.exporting.paragraph import Paragraph
from ras_desktop.exporting.stationery import FOLD_MARK, MARGIN, POINTS_A_MILLIMETRE, Box

_NAME_TOP = 14.0
_LATER_PAGE_TOP = 32.0


class LetterLayout:
    def __init__(self, composer: Composer) -> None:
        self._settings = composer.settings
        self._paper = composer.settings.stationery
        self._letterhead = _in_box(composer.letterhead(), self._paper.letterhead)
        self._logo = QImage.fromData(self._settings.logo)

    def pages(self, letter: Letter) -> list[PrintedPage]:
        body = self._paper.body
        bottom = body.top + body.height
        pages, top = [self._first_page(letter)], body.top
        rows = [
            (paragraph, wrap([paragraph], body.width - INDENT * paragraph.indented))
            for paragraph in letter.body
        ]
        for number, (paragraph, lines) in enumerate(rows):
            top += paragraph.space_before / POINTS_A_MILLIMETRE
            starts_a_block = number and not letter.body[number - 1].keep_with_next
            if starts_a_block and bottom - top < _block_height(rows[number:]) <= bottom - _LATER_PAGE_TOP:
                top = bottom
            for line in lines:
                if top + line.height > bottom:
                    pages.append(self._later_page(letter, len(pages) + 1))
                    top = _LATER_PAGE_TOP
                top = pages[-1].write([line], body.left + INDENT * paragraph.indented, top)
        goes_on = Paragraph(self._settings.language.phrases["goes_on"], 12)
        for page in pages[:-1]:
            page.write(wrap([goes_on], body.width), body.left, bottom + 2)
        return pages

    def _first_page(self, letter: Letter) -> PrintedPage:
        paper, page = self._paper, PrintedPage()
        page.write(self._letterhead, paper.letterhead.left, paper.letterhead.top)
        if not self._logo.isNull():
            page.pictures.append((paper.logo(self._logo.width() / self._logo.height()), self._logo))
        page.write(_in_box(letter.address, paper.address), paper.address.left, paper.address.top)
        page.rules += [(FOLD_MARK.left, fold, FOLD_MARK.width) for fold in paper.folds]
        return page

    def _later_page(self, letter: Letter, number: int) -> PrintedPage:
        """Names its client, so that it does not end up in another's envelope."""
        text = self._settings.language.phrases["page"].format(client=letter.client, page=number)
        page = PrintedPage()
        box = Box(MARGIN, _NAME_TOP, self._paper.body.width, _LATER_PAGE_TOP - _NAME_TOP - 4)
        page.write(_in_box([Paragraph(text, 12)], box), box.left, box.top)
        return page


def _in_box(paragraphs: Sequence[Paragraph], box: Box) -> list[PrintedLine]:
    return wrap(fitted(paragraphs, box, lambda some, width: height_of(wrap(some, width))), box.width)


def _block_height(rows: list[tuple[Paragraph, list[PrintedLine]]]) -> float:
    height = 0.0
    for paragraph, lines in rows:
        height += height_of(lines)
        if not paragraph.keep_with_next:
            break
    return height
