"""Reads exported documents back, with other libraries than those that wrote them."""

import zipfile
from xml.etree import ElementTree

from pypdf import PdfReader

WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
MILLIMETRES_A_POINT = 25.4 / 72


def page_texts(path):
    """A text for each page of a PDF or each letter of a Word file, with single spaces."""
    if path.suffix == ".pdf":
        pages = [page.extract_text() for page in PdfReader(path).pages]
    else:
        pages = [""]
        for paragraph in word_part(path, "document").iter(f"{WORD}p"):
            if (start := paragraph.find(f".//{WORD}pageBreakBefore")) is not None and not start.attrib:
                pages.append("")
            pages[-1] += "".join(paragraph.itertext()) + " "
    return [" ".join(page.split()) for page in pages]


def word_part(path, name):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read(f"word/{name}.xml"))


def placed_texts(page):
    """(text, millimetres from the left, millimetres from the top to the baseline, points) on a PDF page."""
    found = []

    def visit(text, matrix, text_matrix, font, size):
        if text.strip():
            top = float(page.mediabox.height) - matrix[5] - text_matrix[5] * matrix[3]
            left = matrix[4] + text_matrix[4] * matrix[0]
            place = (left * MILLIMETRES_A_POINT, top * MILLIMETRES_A_POINT)
            found.append((" ".join(text.split()), *place, size * matrix[0]))

    page.extract_text(visitor_text=visit)
    return found
