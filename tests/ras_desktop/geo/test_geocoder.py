import csv
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop import geo
from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses.respelling import is_mere_typo, respelled
from ras_desktop.geo.projection import metres_between
from tests.maps import Sketch, metres, square, two_villages

HOUSES = [  # Each lies 200 m north of the one before, from (20_000, 0) on.
    ("Burgemeester de Withstraat", "12", "3732 EK", "De Bilt"),
    ("Plein 1944", "7", "3732AB", "De Bilt"),
    ("Eerste Helmersstraat", "5-2", "3732AC", "De Bilt"),
    ("Van 't Hofflaan", "3A", "3732AD", "De Bilt"),
    ("Straße des 17. Juni", "135", "01067", "Müllheim am Bach"),
    ("Johann-Sebastian-Bach-Straße", "8-12", "01067", "Müllheim am Bach"),
    ("Mühlenweg", "4a;4b", "01067", "Müllheim am Bach"),
    ("St John's Road", "221B", "LS6 2AB", "Leeds"),
    ("Mill Lane", "Rose Cottage", "LS6 3CD", "Leeds"),
    ("Mill Lane", "14", "LS6 3CD", "Leeds"),
    ("Mannerheimintie", "12", "00100", "Helsinki"),
    ("Töölönkatu", "3 B", "00100", "Helsinki"),
    ("Jamaica Avenue", "218-08", "11428", "Queens Village"),
    ("197th Street", "91-32", "11423", "Queens Village"),
    ("South Bond Street", "701", "21231", "Baltimore"),
    ("Fifth Avenue Northwest", "1234", "21231", "Baltimore"),
    ("Union Turnpike", "21808", "21231", "Baltimore"),
    ("Twenty-First Street", "9", "21231", "Baltimore"),
    ("Binnendamm", "7", "01067", "Müllheim am Bach"),
]


@pytest.fixture(scope="module")
def geocoder(tmp_path_factory):
    sketch = two_villages()
    for row, house in enumerate(HOUSES):
        sketch.house((20_000, 200 * row), *house)
    sketch.road((20_020, 1950), (20_020, 2050), name="Mannerheimintie", name_sv="Mannerheimvägen")
    sketch.node((20_000, 2100), place="city", name="Helsinki", name_sv="Helsingfors")
    sketch.house((20, 480), "Church Street", "12", "1000", "Alpha")
    sketch.house((-2000, 1000), "Far End", "1", "1000")
    sketch.house((-2000, 1600), "Far End", "9")
    sketch.house((100, 100), "Bare Lane", "1")
    sketch.node((300, 300), addr_place="Hofstatt", addr_housenumber="9")
    sketch.road((0, 500), (400, 500), name="Empty Avenue")
    sketch.house((-200, 0), "Twin Row", "1", "1000", "Alpha")
    sketch.house((-200, 400), "Twin Row", "1", "1000", "Alpha")
    yard = sketch.way(*square((-400, 200), 20))
    sketch.relation(yard, type="multipolygon", building="yes", addr_street="Court", addr_housenumber="3")
    # Gamma is known only by its boundary, which Border Road crosses.
    corners = square((0, -9000), 1000)
    halves = sketch.way(*corners[:3]), sketch.way(*corners[2:][::-1])
    sketch.relation(*halves, boundary="administrative", admin_level="8", name="Gamma")
    sketch.house((900, -9000), "Border Road", "1")
    sketch.house((1100, -9000), "Border Road", "3")
    for step in range(12):
        sketch.house((500 * step, -30), "Long Road", str(step + 1), "", "Alpha" if step < 6 else "Beta")
    return sketch.region(tmp_path_factory.mktemp("map")).geocoder


def lands(answer, east, north):
    return math.dist(metres(answer.point), (east, north)) < 2


@pytest.mark.parametrize(
    ("row", "written"),
    [
        (0, "Burg. de Withstr. 12|3732EK|DE BILT"),
        (0, "Burgemeester de Withstraat 12 3732 EK De Bilt"),
        (0, "B. de Withstraat12||De Bilt"),
        (0, "Burgemeester de Withstraat 12 hs|3732|"),
        (0, "12|3732 ek|"),
        (0, "3732EK 12"),
        (1, "Plein 1944 7, De Bilt"),
        (1, "Plein 1944 nr. 7|3732 AB|De Bilt"),
        (2, "1e Helmersstraat 5 - 2||De Bilt"),
        (3, "van t Hoffln 3-a, 3732 AD, De Bilt, Nederland"),
        (4, "Strasse des 17. Juni 135|1067|Muellheim"),
        (4, "D-01067 Müllheim am Bach, Str. des 17. Juni 135"),
        (5, "Joh.-Seb.-Bach-Str. 10||Müllheim"),
        (5, "c/o Example\nJ.S. Bach Straße 8–12\n01067 Mullheim"),
        (6, "MUEHLENWEG 4 B, 2. OG links||Müllhem"),
        (6, "Muhlenweg, 4a||01067 Müllheim"),
        (7, "221b Saint Johns Rd, Leeds, West Yorkshire, LS6 2AB"),
        (7, "Flat 3, 221 B St. John’s Road Leeds"),
        (7, "Flat 3 221B St Johns Road LS62AB"),
        (8, "Rose Cottage, Mill Lane|LS6 3CD|Leeds"),
        (9, "14, Mill Ln|LS6|"),
        (9, "14 Mill Lane|LS6 3CD|Another Name For It"),
        (10, "Mannerheimintie 12 A 5|100|Helsinki"),
        (10, "Mannerheimint. 12 as. 4, 00100 HELSINKI"),
        (10, "Mannerheimvägen 12, Helsingfors"),
        (11, "Töölön k.3 B||Helsinki"),
        (11, "Toolonkatu 3 B 14 00100 Helsinki"),
        (9, "Flat 5 Rose Court 14 Mill Lane Leeds West Yorkshire"),
        (9, "Ground Floor And First Floor St Davids House 14 Mill Lane Leeds Gwent|LS6 3CD|"),
        (9, "The Old Forge 14 Mill Lane Headingley Leeds|LS6 3CD|"),
        (9, "First Floor Flat 14 Mill Lane Leeds"),
        (12, "218-08 Jamaica Avenue, New York, NY"),
        (8, "Flat 2 The Rose Cottage Mill Lane Leeds"),
        (6, "Seniorenheim St. Anna Mühlenweg 4a||Müllheim"),
        (0, "p/a Jansen Burg. de Withstraat 12 De Bilt"),
        (12, "218-08 JAMAICA AVE|11428|QUEENS VILLAGE"),
        (12, "21808 Jamaica Ave #B Queens Village NY 11428-1234"),
        (12, "218 08 Jamaica Ave. Ste 3, Hollis, NY 11428"),
        (12, "218-8 Jamaica|11428|"),
        (13, "91-32 197 St Apt 4B Queens Village"),
        (13, "9132 197 TH STREET|11423|New York"),
        (14, "701 BOND STREET SOUTH||Baltimore"),
        (14, "701 S. Bond St, Baltimore, MD"),
        (14, "701 Bond St|21231|"),
        (15, "1234 NW 5th Ave Baltimore MD 21231"),
        (15, "1234 5 Av N.W.||Baltimore"),
        (16, "218-08 Union Tpke||Baltimore"),
        (17, "9 21st St||Baltimore"),
    ],
)
def test_ways_to_write_an_address(geocoder, row, written):
    answer = geocoder.look_up(Place(*written.split("|")))
    assert answer.match is Match.EXACT, answer
    assert lands(answer, 20_000, 200 * row)


@pytest.mark.parametrize(
    ("written", "match", "where"),
    [
        ("Church Street 4||Beta", Match.EXACT, (6020, 160)),
        ("Church Street 4|1000|", Match.EXACT, (20, 160)),
        ("Bare Lane 1|1000|Alpha", Match.EXACT, (100, 100)),
        ("Beta, Church Street 4", Match.EXACT, (6020, 160)),
        ("Beta Church Street 4", Match.EXACT, (6020, 160)),
        ("1000 Alpha Church Street 4", Match.EXACT, (20, 160)),
        ("Faraway, Bare Lane 1", Match.AMBIGUOUS, (100, 100)),
        ("Far End 9|1000|", Match.AMBIGUOUS, (-2000, 1600)),
        ("Bare Lane 1", Match.EXACT, (100, 100)),
        ("Hofstatt 9||Alpha", Match.EXACT, (300, 300)),
        ("Court 3||Alpha", Match.EXACT, (-400, 200)),
        ("Border Road 1||Gamma", Match.EXACT, (900, -9000)),
        ("Church Street 6||Alpha", Match.STREET, (20, 240)),
        ("Church Street 4a||Alpha", Match.STREET, (20, 160)),
        ("Church Street 4a Top 3||Alpha", Match.STREET, (20, 160)),
        ("Church Street 12||Beta", Match.STREET, (6020, 400)),
        ("Church Street||Beta", Match.STREET, (6000, 250)),
        ("Empty Avenue 5||Alpha", Match.STREET, (200, 500)),
        ("Border Road 3||Gamma", Match.STREET, (900, -9000)),
        ("|3732 EK|", Match.POSTCODE, (20_000, 0)),
        ("99 Mill Lane|LS6 3CD|Leeds", Match.POSTCODE, (20_000, 1600)),
        ("218-60 Jamaica Ave|11428|", Match.STREET, (20_000, 2400)),
        ("1 97th Street||Queens Village", Match.AMBIGUOUS, (20_000, 2600)),
        ("Binendam 7||Müllheim", Match.AMBIGUOUS, (20_000, 3600)),
        ("Zum Alten Forst Mühlenweg 4a||Müllheim", Match.AMBIGUOUS, (20_000, 1200)),
        ("Flat 4 Church Street||Beta", Match.STREET, (6000, 250)),
        ("Chruch Street 4||Beta", Match.AMBIGUOUS, (6020, 160)),
        ("Church Street 4||Alph", Match.AMBIGUOUS, (20, 160)),
        ("Cour 3||Alpha", Match.AMBIGUOUS, (-400, 200)),
        ("Church Street 12", Match.AMBIGUOUS, (20, 480)),
        ("Church Street 4, 2000 Alpha", Match.AMBIGUOUS, (20, 160)),
        ("4 Church Street North||Alpha", Match.AMBIGUOUS, (20, 160)),
        ("Long Road 2", Match.AMBIGUOUS, (500, -30)),
        ("Church Street 12|1001|Alpha", Match.AMBIGUOUS, (20, 480)),
        ("Church Street 4, Unheard Of, Beta", Match.AMBIGUOUS, (6020, 160)),
        ("Bachstraße 10||Müllheim", Match.AMBIGUOUS, (20_000, 1000)),
        ("Nieuwe Naam 12|3732 EK|De Bilt", Match.AMBIGUOUS, (20_000, 0)),
    ],
)
def test_grades(geocoder, written, match, where):
    answer = geocoder.look_up(Place(*written.split("|")))
    assert answer.match is match, answer
    assert lands(answer, *where), metres(answer.point)
    assert bool(answer.doubt) == (match not in (Match.EXACT, Match.POSTCODE))


@pytest.mark.parametrize(
    "written",
    [
        "Upper Church Street 4||Alpha",
        "4 Church Street Gardens||Alpha",
        "4 Upper Church Street Alpha",
        "4 Queen Church Street Alpha",
        "Nowhere 9 Alpha",
        "Church Street 4||Faraway",
        "Church Street 4|9999|",
        "Bare Lane 1||Beta",
        "Beta, Bare Lane 1",
        "||Alpha",
        "?",
    ],
)
def test_an_address_that_the_map_lacks_gets_no_position(geocoder, written):
    answer = geocoder.look_up(Place(*written.split("|")))
    assert (answer.match, answer.point) == (Match.NOT_FOUND, None)


@pytest.mark.parametrize("written", ["Church Street 4", "Twin Row 1, Alpha"])
def test_rivals_are_offered_under_different_labels(geocoder, written):
    answer = geocoder.look_up(Place(written))
    assert answer.match is Match.AMBIGUOUS
    assert len({candidate.label for candidate in answer.candidates}) == len(answer.candidates) == 2


def test_an_unknown_street_is_sought_near_its_town(geocoder):
    assert math.dist(metres(geocoder.look_up(Place("Nowhere 1", town="Beta")).look_near), (6030, 200)) < 2


@pytest.mark.parametrize(("postcode", "east"), [("AB1 1XX", 0), ("AB2 1XX", 4000)])
def test_of_two_streets_the_one_in_the_postcode_sector_comes_first(tmp_path, postcode, east):
    sketch = Sketch()
    sketch.node((2000, 0), place="city", name="Big")
    for start, mapped in ((0, "AB1 1AA"), (4000, "AB2 1AA")):
        sketch.road((start, 0), (start, 200), name="Church Street")
        sketch.house((start, 900), "Other Road", "1", mapped)
    assert lands(
        sketch.region(tmp_path).geocoder.look_up(Place("4 Church Street", postcode, "Big")), east, 100
    )


def test_a_near_miss_is_offered_but_nobody_is_put_there(geocoder):
    answer = geocoder.look_up(Place("Binnenwall 7", town="Müllheim"))
    assert answer.point is None
    assert answer.candidates[0].label == "Binnendamm 7, 01067 Müllheim am Bach"


@pytest.mark.parametrize(
    ("written", "right", "is_typo"),
    [
        ("Chruch Street 4||Beta", "Church Street 4||Beta", True),
        ("Flat 2, 14 Mil Lane|LS6 3CD|Leds", "Flat 2, 14 Mill Lane|LS6 3CD|Leeds", True),
        ("Binendam 7, 2. OG||Müllheim", "Binnendamm 7, 2. OG||Müllheim", True),
        ("Nieuwe Naam 12|3732 EK|De Bilt", "Burgemeester de Withstraat 12|3732 EK|De Bilt", False),
        ("Church Street 12|1001|Alpha", "Church Street 12|1000|Alpha", False),
        ("Church Street 12, 1001 Alpha", "Church Street 12, 1000 Alpha", False),
        ("Bare Lane 1, Beta", "Bare Lane 1, Alpha", False),
        ("14 Mill Ln||Leeds, West Yorkshire", None, False),
        ("Church Street 6||Alpha", None, False),
    ],
)
def test_only_what_is_wrong_is_respelled(geocoder, written, right, is_typo):
    place = Place(*written.split("|"))
    found = respelled(place, geocoder.look_up(place).candidates[0])
    assert found == (right and Place(*right.split("|")))
    assert bool(found and is_mere_typo(place, found)) == is_typo


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    """A lane of 4 km with a bend and three houses, and houses that go by a name or a relation."""
    sketch = Sketch()
    sketch.node((0, 100), place="village", name="Testby")
    lane = sketch.road((0, 0), (1000, 0), (1000, 1000), (1000, 3000), name="Bent Lane")
    for point, number, postcode in (((0, 10), 2, "AB1 1AA"), ((990, 1000), 201, "AB1 1AB")):
        sketch.house(point, "Bent Lane", str(number), postcode, "Testby")
    mill = sketch.road((0, 0), (0, -500), name="Mill Lane")
    three = sketch.node((10, -100), addr_housenumber="3")
    five = sketch.way(
        *square((10, -200), 4), building="yes", addr_housenumber="5", addr_housename="Rose Cottage"
    )
    members = [("w", mill, "street"), ("n", three, "house"), ("w", five, "house")]
    sketch.relations.append((members, {"type": "associatedStreet"}))
    sketch.relations.append(([("w", lane, "street")], {"type": "associatedStreet", "name": "Bent Lane"}))
    sketch.node((-900, 0), addr_housename="Hill Farm", addr_postcode="AB1 9ZZ")
    sketch.way(*square((-40, -400), 4), building="house", name="The Old Forge")
    sketch.way(*square((-800, -800), 4), building="house", name="Ivy House")
    return sketch.region(tmp_path_factory.mktemp("map")).geocoder


@pytest.mark.parametrize(
    ("written", "match", "where"),
    [
        ("3 Mill Lane, Testby", Match.EXACT, (10, -100)),
        ("5 Mill Lane, Testby", Match.EXACT, (10, -200)),
        ("Rose Cottage, Mill Lane, Testby", Match.EXACT, (10, -200)),
        ("Old Forge Mill Lane Testby", Match.EXACT, (-40, -400)),
        ("Hill Farm|AB1 9ZZ|", Match.EXACT, (-900, 0)),
        ("Hill Farm, Testby", Match.EXACT, (-900, 0)),
        ("Hill Farm, Unmapped Track|AB1 9ZZ|Testby", Match.EXACT, (-900, 0)),
        ("Hill Farm", Match.AMBIGUOUS, (-900, 0)),
        ("Ivy House, Mill Lane, Testby", Match.STREET, (0, -250)),
        ("160 Bent Lane|AB1 1AX|Testby", Match.STREET, (1000, 796)),
        ("301 Bent Lane||Testby", Match.STREET, (1000, 1497)),
    ],
)
def test_houses_by_name_relation_and_sparse_numbers(country, written, match, where):
    answer = country.look_up(Place(*written.split("|")))
    assert answer.match is match, answer
    assert lands(answer, *where), metres(answer.point)


PIECES = [
    "Church",
    "Street",
    "St.",
    "4",
    "4a",
    "1-3",
    "Alpha",
    "1000",
    "3732 EK",
    "Flat",
    "²",
    "½",
    "٣",
    "9" * 30,
]
TEXTS = st.text(max_size=40) | st.lists(st.sampled_from([*PIECES, *"    ,,.-/\n(#*\\"]), max_size=25).map(
    "".join
)


@settings(max_examples=150)
@given(TEXTS, TEXTS | st.just(""), TEXTS | st.just(""))
def test_any_text_gets_a_graded_answer(geocoder, address, postcode, town):
    answer = geocoder.look_up(Place(address, postcode, town))
    assert (answer.point is None) == (answer.match is Match.NOT_FOUND)
    assert answer.doubt or answer.match in (Match.EXACT, Match.POSTCODE)
    for candidate in answer.candidates[:2]:
        assert respelled(Place(address, postcode, town), candidate) != Place(address, postcode, town)


def test_the_real_address_list_lands_on_its_buildings(shared):
    region = geo.open_map(shared / "maps" / "liechtenstein.osm.pbf")
    with (shared / "maps" / "true-positions.csv").open(encoding="utf-8") as file:
        truth = {
            row["Client"]: (float(row["Latitude"]), float(row["Longitude"])) for row in csv.DictReader(file)
        }
    rows = list(openpyxl.load_workbook(shared / "maps" / "address-list.xlsx")["Visits"].values)[1:]
    assert len(rows) == 36
    for client, address, postcode, town, _ in rows:
        answer = region.geocoder.look_up(Place(address, str(postcode or ""), town))
        assert answer.match is Match.EXACT
        assert metres_between(*answer.point, *truth[client]) < 50
