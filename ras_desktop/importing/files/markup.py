"""Reads the HTML tables and Excel 2003 XML that many care systems export under the name .xls."""

import re
from html.parser import HTMLParser

from ras_desktop.importing.cells import MAX_COLUMNS, Cell, ListSheet
from ras_desktop.importing.files.refusals import damaged, not_a_list
from ras_desktop.importing.files.xlsx import iso_moment

_INLINE = ("s", "del", "strike", "span", "font", "a", "b", "i", "u", "em", "strong", "p", "div")


def read_markup(text: str, name: str) -> tuple[ListSheet, ...]:
    parser = _Tables(name)
    try:
        parser.feed(
            re.sub(r"<!\[CDATA\[(.*?)\]\]>", lambda m: m[1].replace("<", "&lt;"), text, flags=re.DOTALL)
        )
        parser.close()
    except (AssertionError, ValueError) as error:
        raise damaged() from error
    if parser.open_tables:
        raise damaged()
    if not parser.sheets:
        raise not_a_list("a web page without a table")
    return tuple(parser.sheets)


class _Tables(HTMLParser):
    """All tables of a page make one sheet, since reports start a new table on every printed page."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.sheets: list[ListSheet] = []
        self.open_tables = 0
        self._name = name
        self._index = -1
        self._cells: list[Cell] = []
        self._text: list[str] | None = None  # Of the cell that is open.
        self._standing: list[str] = []  # The parts of that text which are not struck out.
        self._inline: list[tuple[str, bool]] = []  # The open tags in it, and whether each strikes out.
        self._struck_styles: set[str] = set()  # Classes of HTML, or style IDs of Excel's XML.
        self._style: str | None = None  # The ID of the style that is open.
        self._across = 1
        self._is_moment = self._in_comment = self._is_row_struck = False
        self._merged_until: dict[int, int] = {}  # By column, the last row that a cell above reaches.
        self._merges: list[tuple[int, int, int, int]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        numbers = {name: min(int(value), 10**6) for name, value in given.items() if value.isdecimal()}
        styles = f"{given.get('class', '')} {given.get('styleid', '')}".split()
        is_struck = "line-through" in given.get("style", "").lower() or bool(self._struck_styles & {*styles})
        if tag == "style":
            self._style = given.get("id", "")
        elif self._style and given.get("strikethrough") == "1":
            self._struck_styles.add(self._style)
        elif tag in _INLINE and self._text is not None:
            self._inline.append((tag, is_struck or tag in ("s", "del", "strike")))
        if tag == "worksheet" or (tag == "table" and not self.sheets):
            self.sheets.append(ListSheet(given.get("name") or self._name))
            self._index, self._merged_until = -1, {}
        if tag == "table":
            self.open_tables += 1
        elif tag in ("tr", "row") and self.open_tables:
            self._end_row()
            self._index = max(self._index + 1, numbers.get("index", 0) - 1)
            self._is_row_struck = is_struck
        elif tag in ("td", "th", "cell") and self.open_tables:
            self._start_cell(numbers)
            if is_struck or self._is_row_struck:
                self.sheets[-1].struck.add((self._index, len(self._cells)))
        elif tag == "data":
            self._is_moment = given.get("type") == "DateTime"
        elif tag == "comment":
            self._in_comment = True
        elif tag in ("br", "p", "div"):
            self.handle_data("\v")

    def _start_cell(self, numbers: dict[str, int]) -> None:
        self._end_cell()
        self._cells += [None] * (min(numbers.get("index", 0), MAX_COLUMNS) - 1 - len(self._cells))
        while self._merged_until.get(len(self._cells), -2) >= self._index:
            self._cells.append(None)
        self._across = min(max(numbers.get("colspan", 1), numbers.get("mergeacross", 0) + 1), 256)
        down, left = max(numbers.get("rowspan", 1) - 1, numbers.get("mergedown", 0)), len(self._cells)
        if down or self._across > 1:
            self._merged_until |= dict.fromkeys(range(left, left + self._across), self._index + down)
            self._merges.append((self._index, left, self._index + down, left + self._across - 1))
        self._text, self._standing, self._inline, self._is_moment = [], [], [], False

    def handle_data(self, data: str) -> None:
        if self._style is not None:
            self._read_style(self._style, data)
        elif self._text is not None and not self._in_comment:
            self._text.append(data)
            if not any(is_struck for _, is_struck in self._inline):
                self._standing.append(data)

    def _read_style(self, name: str, text: str) -> None:
        if re.search(r"StrikeThrough=.1", text):
            self._struck_styles.add(name)
        for rule in text.split("}"):
            selectors, _, look = rule.rpartition("{")
            if "line-through" in look.lower():
                self._struck_styles.update(re.findall(r"\.([\w-]+)(?:\s+td)?\s*(?:,|$)", selectors))

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell"):
            self._end_cell()
        elif tag == "comment":
            self._in_comment = False
        elif tag in ("style", "styles"):
            self._style = None
        elif tag in dict(self._inline):
            while self._inline.pop()[0] != tag:
                pass
        elif tag == "table" and self.open_tables:
            self._end_row()
            self.open_tables -= 1
            while self._merges:
                self.sheets[-1].merge(*self._merges.pop())

    def _end_cell(self) -> None:
        if self._text is not None:
            whole, standing = "".join(self._text), "".join(self._standing)
            if whole.strip() and not standing.strip():
                self.sheets[-1].struck.add((self._index, len(self._cells)))
                standing = whole
            text = "\n".join(" ".join(line.split()) for line in standing.split("\v")).strip()
            self._cells += [iso_moment(text) if self._is_moment else text, *[None] * (self._across - 1)]
            self._text = None

    def _end_row(self) -> None:
        self._end_cell()
        self.sheets[-1].add_row(max(self._index, 0), self._cells)
        self._cells = []
