from pathlib import PureWindowsPath

from hypothesis import example, given
from hypothesis import strategies as st

from ras_desktop.day import Day
from ras_desktop.exporting.names import file_names, sheet_names
from tests.ras_desktop.exporting.days import AWKWARD_NAMES

TRICKY = [
    "nul.txt",
    "COM1",
    "con ",
    "..",
    "a.",
    "A",
    "a",
    "a (2)",
    "'",
    "history",
    "day",
    "😀" * 99,
    "王" * 99,
]
NAMES = st.lists(st.sampled_from([*TRICKY, *AWKWARD_NAMES]) | st.text(st.characters()), max_size=12)


@given(NAMES)
@example(TRICKY * 2)
def test_file_names_are_distinct_and_allowed_on_windows(names):
    files = file_names(Day(), names, ".pdf")
    assert len({file.casefold() for file in files}) == len(names)
    for file in files:
        assert PureWindowsPath(file).name == file and len(file.encode()) < 256
        assert file.split(".")[0].strip().upper() not in ("", "CON", "NUL", "COM1")
        assert not set(file) & set('<>:"/\\|?*') and min(file) >= " "


@given(NAMES)
@example(TRICKY * 2)
def test_sheet_names_are_distinct_and_allowed_in_excel(names):
    titles = sheet_names(names, ["Day"])
    assert len({title.casefold() for title in titles} - {"day", "history"}) == len(names)
    for title in titles:
        assert 0 < len(title.encode("utf-16-le")) <= 62 and title == title.strip("'")
        assert not set(title) & set("[]:*?/\\")
