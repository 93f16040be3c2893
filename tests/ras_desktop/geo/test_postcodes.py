import gzip
import math
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ras_desktop import geo
from ras_desktop.day import Match, Place
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.geo.stored.postcode_file import remembered_postcodes
from ras_desktop.storage.erasing import erase_all
from ras_desktop.task import Task
from tests.maps import Sketch, metres, postcode_table

LEEDS = (53.82, -1.57)
ONS = (
    "pcd7,pcd8,pcds,dointr,doterm,east1m,north1m,lat,long,imd\r\n"
    '"LS6 2AB","LS6  2AB","LS6 2AB","198001","","428000","0436000",53.820000,-1.570000,1\r\n'
    '"LS6 9ZZ","LS6  9ZZ","LS6 9ZZ","198001","199606","","",99.999999,0.000000,0\r\n'
)


def geonames(*rows):
    return "".join(
        f'{c}\t{code}\tSt John\'s, "Old"\t\t\t\t\t\t\t{lat}\t{lon}\t6\n' for c, code, lat, lon in rows
    )


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def opened(tmp_path, content, name="table.csv"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return geo.open_postcodes(tmp_path / name)


@pytest.mark.parametrize(
    "content",
    [
        ONS,
        gzip.compress(ONS.encode(), mtime=0),
        geonames(("GB", "LS6 2AB", *LEEDS)),
        '\ufeffid,Post Code,Ward,Latitude,Longitude\n1,ls62ab,"Hyde Park, East",53.82,-1.57\n\n2,,x,1,1\n',
        "Stand 2026\nPLZ;Längengrad;Breitengrad\nLS6 2AB;-1,57;53,82".encode("cp1252"),
        "Postcode\tLat\tLng\rLS6 2AB\t53.81\t-1.56\rLS6 2AB\t53.83\t-1.58\r".encode("utf-16"),
        'Geo Point;PC6\n"53.82, -1.57";LS6 2AB\n',
    ],
    ids=["ONS", "gzip", "GeoNames", "quotes", "German", "UTF-16 with two rows", "one cell"],
)
def test_layouts(tmp_path, content):
    table = opened(tmp_path, content)
    assert len(table) == 1
    assert table.centre("ls62ab") == (LEEDS, True)


def test_a_download_is_read_without_its_documents_and_its_copies(tmp_path):
    members = {
        "Documents/Names.csv": "code,name\nE1,Leeds\n",
        "Data/ONSPD_UK.txt": "LS6 2ABLS6  2AB 53.82",
        "Data/multi_csv/ONSPD_UK_LS.csv": ONS,
        "Data/multi_csv/ONSPD_UK_M.csv": ONS.replace("LS6", "M1"),
        "Data/ONSPD_UK.csv": ONS.replace("53.82", "11.11"),
    }
    table = geo.open_postcodes(zipped(tmp_path / "ONSPD.zip", **members))
    assert table.centre("ls62ab") == table.centre("m12ab") == (LEEDS, True)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (("Zip", "Lat", "Lon"), (1067, 51.05, 13.72)):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    assert geo.open_postcodes(tmp_path / "table.xlsx").centre("1067") == ((51.05, 13.72), False)


def test_a_missing_postcode_falls_back_on_its_district_and_digits_on_the_nearest_country(tmp_path):
    rows = [("GB", "LS6 2AB", *LEEDS), ("GB", "LS61 1AA", 55, 0), ("US", "11428", 40.72, -73.74)]
    table = opened(tmp_path, geonames(*rows, ("CH", "1067", 46.5, 6.6), ("DE", "01067", 51.05, 13.72)))
    assert table.centre("ls67xx") == table.centre("ls6") == (LEEDS, False)
    assert table.centre("114281234") == ((40.72, -73.74), False)
    assert table.centre("1067", near=(51, 13)) == ((51.05, 13.72), False)
    assert table.centre("1067") is table.centre("11428", near=(51, 13)) is table.centre("ls71aa") is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "holds no postcodes"),
        ("Postcode,Easting,Northing\nLS6 2AB,428000,436000\n", "eastings and northings will not do"),
        ("Postcode,X,Y\nLS6 2AB,428000,436000\n", "holds no postcodes"),
        (b"PK\x03\x04 and no more", "is damaged or incomplete"),
        (gzip.compress(ONS.encode(), mtime=0)[:-20], "is damaged or incomplete"),
    ],
)
def test_a_useless_file_is_named(tmp_path, content, message):
    with pytest.raises(UserError, match=f"table.csv .*{message}"):
        opened(tmp_path, content)


@given(st.integers(0, 400), st.binary(min_size=1, max_size=3), st.booleans())
def test_any_changed_bytes_give_a_table_or_a_message(tmp_path, where, change, is_zipped):
    content = zipped(tmp_path / "a.zip", **{"a.csv": ONS}).read_bytes() if is_zipped else ONS.encode()
    where %= len(content)
    try:
        assert len(opened(tmp_path, content[:where] + change + content[where + len(change) :])) >= 1
    except UserError as error:
        assert "table.csv" in str(error)


def test_reading_can_be_cancelled(tmp_path):
    (tmp_path / "a.csv").write_text(ONS, encoding="utf-8")
    task = Task()
    task.stop()
    with pytest.raises(Cancelled):
        geo.open_postcodes(tmp_path / "a.csv", task)


def test_a_table_is_remembered_until_it_is_replaced_or_erased(tmp_path):
    geo.remember_postcodes(opened(tmp_path, ONS))
    assert geo.open_postcodes(tmp_path / "table.csv") is remembered_postcodes()
    geo.remember_postcodes(opened(tmp_path, ONS.replace("LS6", "M1")))
    (tmp_path / "table.csv").unlink()
    assert remembered_postcodes().centre("m12ab") == (LEEDS, True)
    assert erase_all() == []
    assert remembered_postcodes() is None


def test_version_1_of_the_stored_table_opens_unless_it_is_damaged(home):
    (home / "postcodes").mkdir()
    stored = home / "postcodes" / "table.npz"
    shutil.copy(Path(__file__).parents[2] / "fixtures" / "postcode-table-v1.npz", stored)
    assert remembered_postcodes().centre("ls62ab") == (LEEDS, True)
    stored.write_bytes(stored.read_bytes()[:-50])
    assert remembered_postcodes() is None


@pytest.fixture(scope="module")
def shire(tmp_path_factory):
    """Two villages 6 km apart, each with a Main Street, and both with the post town Oak."""
    sketch = Sketch()
    sketch.node((3000, -1500), place="town", name="Oak")
    for east in (0, 6000):
        sketch.road((east, 0), (east, 600), name="Main Street")
    sketch.house((10, 100), "Main Street", "25", "AB1 1AA", "Oak")
    sketch.house((6010, 500), "Main Street", "7", "", "Oak")
    sketch.road((0, 0), (0, -600), name="Only Lane")
    sketch.house((10, -300), "Only Lane", "1", "", "Oak")
    folder = tmp_path_factory.mktemp("map")
    centres = {"AB1 1AA": (0, 150), "AB1 2AA": (6000, 300), "AB1 3AA": (3000, 0), "AB9 9ZZ": (90_000, 0)}
    return sketch.region(folder).geocoder, postcode_table(folder, centres)


@pytest.mark.parametrize(
    ("written", "match", "where"),
    [
        ("25 Main Street|AB1 1AA|Oak", Match.EXACT, (10, 100)),
        ("7 Main Street|AB1 2AA|Unknown", Match.EXACT, (6010, 500)),
        ("25 Main Street|AB1 2AA|Oak", Match.POSTCODE, (6000, 300)),
        ("7 Mian Street|AB1 2AA|Oak", Match.POSTCODE, (6010, 500)),
        ("Far Farm, Unmapped Track|ab13aa|Oak", Match.POSTCODE, (3000, 0)),
        ("Flat 3|AB1 3AA|", Match.POSTCODE, (3000, 0)),
        ("2 Unmapped Track Oak AB1 3AA", Match.POSTCODE, (3000, 0)),
        ("1 Only Lane|AB1 2AA|Oak", Match.AMBIGUOUS, (10, -300)),
        ("5 Only Lane|AB9 9ZZ|Oak", Match.AMBIGUOUS, (10, -300)),
        ("2 Unmapped Track|AB1 7XX|Oak", Match.AMBIGUOUS, (3000, 150)),
        ("2 Unmapped Track|AB9 9ZZ|Oak", Match.NOT_FOUND, None),
    ],
)
def test_a_full_postcode_needs_no_review_unless_the_address_speaks_against_it(shire, written, match, where):
    geocoder, table = shire
    found = geocoder.look_up(Place(*written.split("|")), table)
    assert found.match is match, found
    assert found.point is None if where is None else math.dist(metres(found.point), where) < 2, found
