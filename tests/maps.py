"""Small maps, drawn in metres east and north of one point."""

import osmium

from ras_desktop.day import Day, Place
from ras_desktop.geo.extracting.preparing import prepare
from ras_desktop.geo.postcodes.reading import read_table
from ras_desktop.geo.projection import Projection
from ras_desktop.task import Task
from tests.builders import a_visit

ORIGIN = Projection(52.0, 5.0)


def at(east, north):
    return tuple(float(degrees) for degrees in ORIGIN.to_degrees(east, north))


def metres(point):
    return tuple(float(value) for value in ORIGIN.to_metres(*point))


class Sketch:
    """Tags are keyword arguments, with `_` after `addr` or `name` standing for a colon."""

    def __init__(self):
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, point, **tags):
        number, known = self.nodes.setdefault(point, (len(self.nodes) + 1, {}))
        known.update(self._tags(tags))
        return number

    def way(self, *points, **tags):
        """A point of None lies beyond the map's edge."""
        self.ways.append(([self.node(point) if point else 999_999 for point in points], self._tags(tags)))
        return len(self.ways)

    def road(self, *points, highway="residential", **tags):
        return self.way(*points, highway=highway, **tags)

    def house(self, point, street, number, postcode="", town=""):
        tags = {
            "addr_street": street,
            "addr_housenumber": number,
            "addr_postcode": postcode,
            "addr_city": town,
        }
        self.way(*square(point, 5), building="yes", **tags)

    def relation(self, *ways, **tags):
        self.relations.append(([("w", way, "outer") for way in ways], self._tags(tags)))

    def _tags(self, tags):
        return {k.replace("addr_", "addr:").replace("name_", "name:"): v for k, v in tags.items() if v}

    def write(self, path):
        mutable = osmium.osm.mutable
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            for point, (number, tags) in self.nodes.items():
                writer.add_node(mutable.Node(id=number, location=at(*point)[::-1], tags=tags))
            for number, (nodes, tags) in enumerate(self.ways, 1):
                writer.add_way(mutable.Way(id=number, nodes=nodes, tags=tags))
            for number, (members, tags) in enumerate(self.relations, 1):
                writer.add_relation(mutable.Relation(id=number, members=members, tags=tags))
        return path

    def region(self, folder):
        return prepare(self.write(folder / "sketch.osm.pbf"), "sketch", Task())


def square(middle, half):
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
    return [(middle[0] + half * east, middle[1] + half * north) for east, north in corners]


def two_villages():
    """Alpha and Beta, 6 km apart on one road, each with a Church Street."""
    sketch = Sketch()
    sketch.road((0, 0), (6000, 0), highway="primary", name="Long Road")
    for east, town, postcode in ((0, "Alpha", "1000"), (6000, "Beta", "2000")):
        sketch.node((east + 30, 200), place="village", name=town)
        sketch.road((east, 0), (east, 500), name="Church Street")
        for number in (2, 4, 10):
            sketch.house((east + 20, 40 * number), "Church Street", str(number), postcode, town)
    return sketch


def day_at(*places):
    """A visit at each place or address."""
    places = [Place(place) if isinstance(place, str) else place for place in places]
    return Day(visits=tuple(a_visit(f"V{i}", f"Client {i}", 30, 5, place) for i, place in enumerate(places)))


def postcode_table(folder, centres):
    """`centres` has metres east and north for each postcode. The file is `postcodes.csv`."""
    rows = [
        "Postcode,Latitude,Longitude",
        *(f"{code},{at(*p)[0]},{at(*p)[1]}" for code, p in centres.items()),
    ]
    (folder / "postcodes.csv").write_text("\n".join(rows), encoding="utf-8")
    return read_table(folder / "postcodes.csv", "", Task())
