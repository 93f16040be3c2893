"""What is struck out counts alike in every kind of file."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from ras_desktop.importing import Choices, read_list
from tests.ras_desktop.importing.lists import facts, rows, warnings, write_book, write_text

# A client, a mark and a town are struck out (~), and 45 minutes are corrected to 15 (*).
VISITS = rows("Client;Town;Minutes;Mon;Tue\n~Ann;A;30;x;x\nBob;B;45;~x;x\nCy;~C;20;x;x\nDi;D;*;x;x")


def marked_up(row, plain, struck, corrected):
    def cell(text):
        return corrected if text == "*" else (struck if "~" in text else plain).format(text.lstrip("~"))

    return "".join(row.format("".join(map(cell, cells))) for cells in VISITS)


def check(path):
    reading = read_list(path, Choices(day="Monday"))
    assert [fact[:2] for fact in facts(reading)] == [("Cy", 20), ("Di", 15)]
    assert list(warnings(reading)) == ["A2", "D3", "B4"]


def test_xlsx(tmp_path):
    visits = [[text.lstrip("~") for text in row] for row in VISITS]
    book = openpyxl.load_workbook(path := write_book(tmp_path / "a.xlsx", Visits=visits))
    for cell in ("A2", "D3", "B4"):
        book.active[cell].font = Font(strike=True)
    book.active["C5"] = CellRichText(TextBlock(InlineFont(strike=True), "45"), "15")
    book.save(path)
    check(path)


def test_xls():
    """The workbook above, as LibreOffice saves it for Excel 97."""
    check(Path(__file__).parents[2] / "fixtures" / "struck-out.xls")


@pytest.mark.parametrize(
    "struck",
    [
        "<td><del>{}</del></td>",
        "<td style='TEXT-DECORATION: LINE-THROUGH'>{}</td>",
        "<td><span style='text-decoration:line-through'><b>{}</b></span></td>",
        "<td class='wide xl65'>{}</td>",
    ],
)
def test_html(tmp_path, struck):
    table = marked_up("<tr>{}</tr>", "<td class=wide>{}</td>", struck, "<td><s>45</s> 15</td>")
    style = "<style><!-- .wide {width:9.5em} td.xl65\n{text-decoration:line-through;} --></style>"
    check(write_text(tmp_path, f"<html>{style}<table>{table}</table></html>", "a.xls"))


@pytest.mark.parametrize("prefix", ["", "ss:"])
def test_excel_2003_xml(tmp_path, prefix):
    table = marked_up(
        "<Row>{}</Row>",
        '<Cell ss:StyleID="s1"><Data>{}</Data></Cell>',
        '<Cell ss:StyleID="s2"><Data>{}</Data></Cell>',
        "<Cell><ss:Data><S>45</S><Font>15</Font></ss:Data></Cell>",
    )
    styles = "".join(
        f'<{prefix}Style ss:ID="s{n + 1}"><Font ss:StrikeThrough="{n}"/></{prefix}Style>' for n in (0, 1)
    )
    book = f"<Workbook><Styles>{styles}</Styles><Worksheet><Table>{table}</Table></Worksheet></Workbook>"
    check(write_text(tmp_path, f'<?xml version="1.0"?>{book}', "a.xls"))


def ods_cell(text, style=""):
    named = f' table:style-name="{style}"' if style else ""
    return f"<table:table-cell{named}><text:p>{text}</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("plain", "struck", "of_columns"),
    [
        (ods_cell("{}"), ods_cell("{}", "off"), "Default"),
        (ods_cell("{}"), ods_cell('<text:span text:style-name="off">{}</text:span>'), "Default"),
        (ods_cell("{}", "Default"), ods_cell("{}"), "off"),
    ],
    ids=["cell", "text", "column"],
)
def test_ods(tmp_path, plain, struck, of_columns):
    corrected = ods_cell('<text:span text:style-name="off">45</text:span>15', "Default")
    spaces = " ".join(
        f'xmlns:{s}="urn:oasis:names:tc:opendocument:xmlns:{s}:1.0"' for s in ("table", "text", "style")
    )
    content = (
        f'<content {spaces}><style:style style:name="off">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style><table:table>'
        '<table:table-column table:number-columns-repeated="5" '
        f'table:default-cell-style-name="{of_columns}"/>'
        f"{marked_up('<table:table-row>{}</table:table-row>', plain, struck, corrected)}"
        "</table:table></content>"
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
    check(tmp_path / "a.ods")
