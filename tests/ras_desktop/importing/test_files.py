import datetime as dt
import random
import re
import zipfile

import openpyxl
import pytest

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.importing import Choices, cells, read_list
from ras_desktop.importing.files import opening
from ras_desktop.importing.reading import read_pasted
from ras_desktop.task import Task
from tests.ras_desktop.importing.lists import errors, facts, read_text, said, warnings, write_book, write_text

HEAD = ["Client", "Address", "Duration (min)", "Earliest"]
ROWS = [HEAD, ["Zoë Müller", "Mill Lane 1", 30, dt.time(8, 30)], ["Ann", "Mill Lane 2", 45]]
FACTS = [("Zoë Müller", 30, 510, None), ("Ann", 45, None, None)]


def test_every_shared_form_reads_as_the_clean_list(shared):
    clean = read_list(shared / "workbooks/lists/clean.xlsx").day.visits
    assert (clean[0].client.name, clean[0].duration, clean[0].latest, len(clean)) == (
        "Cliënt Één",
        30,
        570,
        6,
    )
    for path in (shared / "workbooks/lists").iterdir():
        reading = read_list(path)
        assert (reading.day.visits, errors(reading), warnings(reading)) == (clean, {}, {}), path.name


def test_workbooks_that_trip_readers_open_or_name_their_password(shared):
    folder = shared / "workbooks/readers"
    with pytest.raises(UserError, match=r"pass_protected\.xlsx is protected with a password"):
        read_list(folder / "pass_protected.xlsx")
    readings = {p.stem: read_list(p) for p in folder.iterdir() if p.stem != "pass_protected"}
    assert all(reading.needs_columns and reading.book.sheets[0].rows for reading in readings.values())
    first = {name: reading.book.sheets[0] for name, reading in readings.items()}
    assert first["date_1904"].cell(0, 0) == first["date"].cell(0, 0) == dt.date(2021, 1, 1)
    assert first["errors"].cell(0, 0).shown == "#DIV/0!"
    assert "\r" in first["has_x000D_"].cell(0, 0)
    assert min(first["temperature-in-middle"].rows) == 3


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_separators_and_line_ends(tmp_path, encoding, separator, end):
    text = 'client, ADDRESS ,Duration,Earliest\nZoë Müller,"Mill Lane 1",30,8:30\nAnn,Mill Lane 2, 45 ,\n'
    (tmp_path / "a.txt").write_bytes(text.replace(",", separator).replace("\n", end).encode(encoding))
    assert facts(read_list(tmp_path / "a.txt")) == FACTS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łukasz Wałęsa", "Jiří Dvořák"]),
        ("cp1254", ["Ayşe Yılmaz", "Çağla Doğan"]),
        ("cp1251", ["Иван Петров", "Мария Смирнова"]),
        ("cp1253", ["Γιώργος Παπαδόπουλος", "Μαρία Νικολάου"]),
        ("cp932", ["やまだ 太郎", "すずき はなこ"]),
    ],
)
def test_another_code_page_is_found_and_named(tmp_path, encoding, names):
    text = "Client;Address;Minutes\n" + "".join(f"{name};Mill Lane 1;30\n" for name in names)
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    reading = read_list(tmp_path / "a.csv")
    assert [visit.client.name for visit in reading.day.visits] == names
    assert encoding in warnings(reading)[""]
    assert not warnings(read_list(tmp_path / "a.csv", Choices(encoding=encoding)))


def test_pasted_cells():
    text = "Client\tAddress\tDuration\tEarliest\r\n"
    text += 'Zoë Müller\t"Mill Lane 1\nFlat 2"\t30\t08:30\r\nAnn\tX 2\t45\t\r\n'
    reading = read_pasted(text)
    assert facts(reading) == FACTS
    assert reading.day.visits[0].place.address == "Mill Lane 1, Flat 2"


def test_a_comma_too_many_is_an_error_and_not_a_shifted_row(tmp_path):
    reading = read_text(tmp_path, "Client,Lat,Lon,Minutes\nAnn,52,09,5,12,30\nBob,52.1,5.1,30\n")
    assert "more values" in errors(reading)["F2"]
    assert [visit.client.name for visit in reading.day.visits] == ["Bob"]


@pytest.mark.parametrize(
    "below", ["Bob,Lane 2,30,\n", "Bob,Lane 2,30,\nCy,Lane 3,30,", 'Bob,Lane 2,30,"x"\n']
)
def test_an_open_quotation_mark_does_not_swallow_rows(tmp_path, below):
    with pytest.raises(UserError, match="quotation mark in row 2"):
        read_text(tmp_path, f'Client,Address,Minutes,Notes\nAnn,Lane 1,30,"ring twice\n{below}')


def test_web_pages_and_old_xml_that_are_named_xls(tmp_path):
    page = (
        "<html><table><tr><th colspan=4>Visits</th></tr><tr><th>Client<th>Address<th>Minutes<th>Earliest"
        "<tr><td><b>Zo&euml; M&uuml;ller</b><td rowspan=2>Lane "
        "1<td>30<td>8:30<tr><td>Ann<td>45<td>&nbsp;</table>"
    )
    assert facts(read_list(write_text(tmp_path, page, "a.xls"))) == FACTS
    rows = [HEAD, ["Zoë Müller", "Lane 1", "30", "1899-12-31T08:30:00.000"], ["Ann", "Lane 2", "45"]]
    data = '<Cell><Data ss:Type="{}">{}</Data></Cell>'
    xml = "".join(
        f"<Row>{''.join(data.format('DateTime' if 'T0' in c else 'String', c) for c in row)}</Row>"
        for row in rows
    )
    xml = f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>{xml}</Table></Worksheet></Workbook>'
    assert facts(read_list(write_text(tmp_path, xml, "b.xls"))) == FACTS


def write_ods(path, rows):
    spaces = (
        f'xmlns:{s}="urn:oasis:names:tc:opendocument:xmlns:{s}:1.0"' for s in ("office", "table", "text")
    )
    table = f'<table:table table:name="A">{rows}</table:table>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml", f"<office:document-content {' '.join(spaces)}>{table}</office:document-content>"
        )
    return path


def test_opendocument_with_repeated_rows_and_an_error(tmp_path):
    def cell(text, attributes=""):
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    def row(*parts, repeat=1):
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        return (
            f'<table:table-row table:number-rows-repeated="{repeat}">{"".join(parts)}{rest}</table:table-row>'
        )

    thirty = cell("30,0", 'office:value-type="float" office:value="30"')
    time = cell("8:30 AM", 'office:value-type="time" office:time-value="PT08H30M00S"')
    rows = [
        row(*map(cell, HEAD)),
        row(cell("Zoë<text:s/>Müller"), cell("Lane 1"), thirty, time),
        row(repeat=2),
    ]
    rows += [row(cell("Ann"), cell("Lane 2"), cell("#DIV/0!")), row(repeat=1_048_000)]
    reading = read_list(write_ods(tmp_path / "a.ods", "".join(rows)))
    assert facts(reading) == FACTS[:1]
    assert "error #DIV/0!" in errors(reading)["C5"]
    with pytest.raises(UserError, match="more than 200,000 rows"):
        read_list(write_ods(tmp_path / "b.ods", row(cell("x"), repeat=1_000_000)))


def test_what_a_workbook_holds_besides_values(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Visit ID", "Client", "Postcode", "Duration", "Cancellation chance", "Latest"])
    for row in (
        [7, "Ann", 1067, 0.5, 0.01],
        [8, None, 1067, 20],
        [9, "Bob", 1067, "=D3*2"],
        [10, "Cy", 1067, 20, None, "#N/A"],
    ):
        sheet.append(row)
    formats = {"A2": "0000", "C2": "00000", "D2": '0.0 "h"', "E2": "0%"}
    for name, code in formats.items():
        sheet[name].number_format = code
    sheet.merge_cells("B2:B3")
    sheet.row_dimensions[3].hidden = True
    sheet["XFD1048576"] = "stray"
    book.save(tmp_path / "a.xlsm")
    reading = read_list(tmp_path / "a.xlsm")
    ann, again = reading.day.visits
    assert (ann.id, ann.place.postcode, ann.duration, ann.cancellation_chance) == ("0007", "01067", 30, 0.01)
    assert again.client.name == "Ann"
    assert "formula with no stored value" in errors(reading)["D4"]
    assert "#N/A" in errors(reading)["F5"]
    assert len(errors(reading)) == 2
    assert "read all the same: row 3" in said(reading)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04abc", "damaged"),
        (bytes(range(256)) * 9, "damaged"),
    ],
    ids=["empty", "pdf", "zip", "binary"],
)
def test_files_that_are_no_list(tmp_path, content, cause):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(UserError, match=rf"^a\.xlsx .*{cause}"):
        read_list(tmp_path / "a.xlsx")


def test_wide_rows_keep_their_gaps_texts_and_formats(tmp_path):
    row = [number / 4 for number in range(200)]
    row[3], row[70], row[71], row[199] = None, "-", dt.time(0, 5), True
    path = write_book(tmp_path / "a.xlsx", A=[row] * 60)
    assert list(opening.open_book(path).sheets[0].rows.values()) == [row] * 60


def test_a_zero_that_stands_in_for_a_formulas_value_is_not_believed(tmp_path):
    plain = write_book(tmp_path / "a.xlsx", A=[HEAD, ["Ann", "Lane 1", 30, "=1/3"]])
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", source.read(name)))
    with zipfile.ZipFile(tmp_path / "b.xlsx") as copy:
        assert b"</f><v>0" in copy.read("xl/worksheets/sheet1.xml")
    assert "no stored value" in errors(read_list(tmp_path / "b.xlsx"))["D2"]


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(UserError, match="not found"):
        read_list(tmp_path / "a.xlsx")
    with pytest.raises(UserError, match="folder"):
        read_list(tmp_path)


def test_damage_anywhere_gives_a_reading_or_a_message(tmp_path, shared):
    dice, refused = random.Random(1), 0
    for source in (write_book(tmp_path / "a.xlsx", Visits=ROWS), shared / "workbooks/lists/old-excel.xls"):
        for _ in range(40):
            content = bytearray(source.read_bytes())
            for _ in range(4):
                content[dice.randrange(len(content))] = dice.randrange(256)
            (tmp_path / "b.xls").write_bytes(content[: dice.choice([None, None, len(content) // 2])])
            try:
                read_list(tmp_path / "b.xls")
            except UserError as error:
                assert str(error).startswith("b.xls ")
                refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (opening, "MAX_FILE_BYTES", 1000),
        (opening, "MAX_UNPACKED_BYTES", 8000),
        (cells, "MAX_ROWS", 2),
        (cells, "MAX_CELLS", 5),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(UserError, match=r"a\.xlsx is too large"):
        read_list(write_book(tmp_path / "a.xlsx", Visits=ROWS))


def test_reading_can_be_stopped(tmp_path):
    task = Task()
    task.stop()
    with pytest.raises(Cancelled):
        read_list(write_book(tmp_path / "a.xlsx", Visits=ROWS), task=task)
