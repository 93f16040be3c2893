import pytest

from tests.ras_desktop.cli_office.terminal import TUESDAY, Terminal, write_list


@pytest.fixture
def empty(ras, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Terminal(ras)


@pytest.fixture
def office(empty):
    empty.output("import", write_list("week.xlsx"), "--week")
    return empty


@pytest.fixture
def told(office):
    office.plan("--to", TUESDAY)
    office.change({"do": "told"})
    return office
