"""Letters as one Word document, laid out as the PDF is."""

import contextlib
import copy
import datetime
import io
from collections.abc import Iterable, Sequence
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.image.image import Image
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import XmlPart
from docx.oxml.ns import qn
from docx.oxml.parser import OxmlElement
from docx.shared import Mm, Pt
from docx.text.paragraph import Paragraph as WordParagraph

from ras_desktop import APP_NAME
from ras_desktop.exporting.letters.compose import INDENT, Composer, Letter, fitted
from ras_desktop.exporting.paragraph import LINE_SPACING, Paragraph
from ras_desktop.exporting.stationery import (
    BOTTOM_MARGIN,
    FOLD_MARK,
    MARGIN,
    POINTS_A_MILLIMETRE,
    Box,
)
from ras_desktop.exporting.text import rough_line_count

_TOP_MARGIN = 48.0  # Below the letterhead, which is the header of each letter's first page.


def as_docx(letters: Iterable[Letter], composer: Composer) -> bytes:
    writer = _Writer(composer)
    for number, letter in enumerate(letters):
        writer.add(letter, number)
    return writer.finish()


class _Writer:
    def __init__(self, composer: Composer) -> None:
        self._paper = composer.settings.stationery
        self._document: Any = docx.Document()
        self._styles: dict[tuple[object, ...], str] = {}
        self._page_phrase = composer.settings.language.phrases["page"]
        self._set_up(composer)
        self._later_section = copy.deepcopy(self._document.element.body.sectPr)  # Inherits the letterhead.
        self._add_letterhead(composer)
        # Adding at the end of a document searches all of it; inserting before a paragraph does not.
        self._end = self._document.add_paragraph()
        self._section = self._document.element.body.sectPr

    def add(self, letter: Letter, number: int) -> None:
        """Each letter is a section. Word keeps a section's settings in its last paragraph."""
        if number:
            self._end._p.getprevious().get_or_add_pPr().append(self._section)
            self._section = copy.deepcopy(self._later_section)
        self._section.insert(0, self._later_header(letter, number))
        room = self._end.insert_paragraph_before().paragraph_format
        room.page_break_before = number > 0
        room.line_spacing = Pt(1)
        room.space_after = Mm(self._paper.body.top - _TOP_MARGIN)
        for paragraph in fitted(letter.address, self._paper.address, _rough_height):
            self._fill(self._end.insert_paragraph_before(), paragraph, self._paper.address)
        for paragraph in letter.body:
            self._fill(self._end.insert_paragraph_before(), paragraph)

    def finish(self) -> bytes:
        self._document.element.body.remove(self._end._p)
        self._document.element.body.append(self._section)
        content = io.BytesIO()
        self._document.save(content)
        return content.getvalue()

    def _later_header(self, letter: Letter, number: int) -> Any:
        """Names the client on further pages, so that they do not end up in another's envelope."""
        header, line = _element("w:hdr"), WordParagraph(_element("w:p"), self._document)
        before, after = self._page_phrase.split("{page}")
        line.add_run(before.format(client=letter.client))
        line._p.append(_element("w:fldSimple", instr="PAGE"))
        line._p[-1].append(line.add_run("2")._r)
        line.add_run(after.format(client=letter.client))
        header.append(line._p)
        main, name = self._document.part, f"header{number + 2}"
        part = XmlPart(PackURI(f"/word/{name}.xml"), CONTENT_TYPE.WML_HEADER, header, main.package)
        main.rels.add_relationship(RELATIONSHIP_TYPE.HEADER, part, name)
        reference = _element("w:headerReference", type="default")
        reference.set(qn("r:id"), name)
        return reference

    def _set_up(self, composer: Composer) -> None:
        section = self._document.sections[0]
        section.page_width, section.page_height = Mm(self._paper.width), Mm(self._paper.height)
        section.left_margin = section.right_margin = Mm(MARGIN)
        section.top_margin, section.bottom_margin = Mm(_TOP_MARGIN), Mm(BOTTOM_MARGIN)
        section.footer_distance = Mm(BOTTOM_MARGIN / 2)
        section._sectPr.pgMar.addnext(_element("w:pgNumType", start="1"))
        section.different_first_page_header_footer = True
        normal = self._document.styles["Normal"]
        normal.font.name, normal.font.size = "Arial", Pt(composer.settings.type_size)
        normal.paragraph_format.space_after = Pt(0)
        normal.element.rPr.append(_element("w:lang", val=composer.settings.language.tag))
        about = self._document.core_properties
        about.author, about.title, about.comments = APP_NAME, "Letters", ""
        about.created = about.modified = datetime.datetime.now(datetime.UTC)

    def _add_letterhead(self, composer: Composer) -> None:
        last = self._document.sections[0].first_page_header.paragraphs[0]
        box = self._paper.letterhead
        for paragraph in fitted(composer.letterhead(), box, _rough_height):
            self._fill(last.insert_paragraph_before(), paragraph, box)
        with contextlib.suppress(UnrecognizedImageError, InvalidImageStreamError, UnexpectedEndOfFileError):
            image = Image.from_blob(composer.settings.logo)  # As in the PDF, a damaged logo counts as none.
            box = self._paper.logo(image.px_width / image.px_height)
            logo = last.insert_paragraph_before()
            logo.add_run().add_picture(io.BytesIO(image.blob), Mm(box.width), Mm(box.height))
            logo.paragraph_format.line_spacing = 1.0
            logo._p.pPr.insert(0, _frame(box))
        for fold in self._paper.folds:
            mark = last.insert_paragraph_before()._p.get_or_add_pPr()
            border = _element("w:pBdr")
            border.append(_element("w:top", val="single", sz="4", space="0", color="808080"))
            mark.extend([_frame(FOLD_MARK._replace(top=fold)), border])

    def _fill(self, target: Any, paragraph: Paragraph, box: Box | None = None) -> None:
        target._p.style = self._style(paragraph, box)
        if box:
            target._p.pPr.append(_frame(box))  # LibreOffice ignores a frame that is only in the style.
        target.add_run(paragraph.text)

    def _style(self, paragraph: Paragraph, box: Box | None) -> str:
        """A style for each look, so that the planner can change it in all letters at once."""
        p = paragraph
        key = (p.size, p.bold, p.space_before, p.indented, p.keep_with_next, box is None)
        if key not in self._styles:
            name = "Address" if box else "Visit" if p.indented else "Letter"
            styles = self._document.styles
            style = styles.add_style(f"{name} {len(self._styles) + 1}", WD_STYLE_TYPE.PARAGRAPH)
            style.base_style = styles["Normal"]
            style.font.size, style.font.bold, style.font.cs_bold = Pt(p.size), p.bold, p.bold
            # Arabic and Hebrew have a size of their own.
            style.element.rPr.append(_element("w:szCs", val=str(round(2 * p.size))))
            look = style.paragraph_format
            look.space_before, look.line_spacing = Pt(p.space_before), Pt(p.size * LINE_SPACING)
            look.left_indent, look.keep_with_next = Mm(INDENT * p.indented), p.keep_with_next
            self._styles[key] = style.style_id
        return self._styles[key]


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _frame(box: Box) -> Any:
    """Holds a paragraph at a fixed place on the page. Neighbours with the same frame share it."""
    x, y, width, height = (str(Mm(length).twips) for length in box)
    place = {"hAnchor": "page", "vAnchor": "page", "x": x, "y": y}
    return _element("w:framePr", w=width, h=height, hRule="atLeast", wrap="around", **place)


def _rough_height(paragraphs: Sequence[Paragraph], width: float) -> float:
    points = sum(p.size * rough_line_count(p.text, width * POINTS_A_MILLIMETRE / p.size) for p in paragraphs)
    return points * LINE_SPACING / POINTS_A_MILLIMETRE
