"""Finds the postcode and the position in the rows of a table, from its first lines."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.geo.addresses.spelling import plain

_HEADINGS = {  # Without case, spaces and punctuation. The likeliest first.
    "postcode": "pcds pcd pcd7 pcd8 postcode postcodes postcode6 pc6 postalcode plz postleitzahl zip "
    "zipcode zip5 zcta zcta5 postcode4 pc4 outcode postnummer postinumero codepostal geoid code name",
    "latitude": "lat latitude intptlat breitengrad breite geobreite breedtegraad breedte wgs84lat y",
    "longitude": "long lon lng longitude intptlong langengrad laengengrad lange geolange lengtegraad lengte "
    "wgs84lon x",
    "both": "geopoint geopoint2d latlon latlong latlng coordinates position",
    "country": "countrycode country land",
}
_GEONAMES_WIDTH = 12


@dataclass(frozen=True, kw_only=True)
class PostcodeColumns:
    separator: str
    first_row: int
    width: int
    postcode: int
    latitude: int
    longitude: int  # The same as `latitude` where one cell holds both.
    country: int | None = None


def _column(cells: Sequence[str], field: str) -> int | None:
    headings = [re.sub("[^a-z0-9]", "", plain(cell)) for cell in cells]
    return next((headings.index(word) for word in _HEADINGS[field].split() if word in headings), None)


def find_columns(lines: Sequence[str]) -> PostcodeColumns | None:
    """A GeoNames file has no headings. In any other, a title may stand above them."""
    cells = lines[0].split("\t") if lines else []
    if (
        len(cells) == _GEONAMES_WIDTH
        and re.fullmatch("[A-Z]{2}", cells[0])
        and _column(cells, "latitude") is None
    ):
        return PostcodeColumns(
            separator="\t", first_row=0, width=len(cells), country=0, postcode=1, latitude=9, longitude=10
        )
    for row, line in enumerate(lines):
        for separator in ",;\t|":
            cells = next(csv.reader([line], delimiter=separator), [])
            postcode, latitude, longitude, both, country = (_column(cells, field) for field in _HEADINGS)
            if latitude is None or longitude is None:
                latitude = longitude = both
            if postcode is not None and latitude is not None and longitude is not None:
                return PostcodeColumns(
                    separator=separator,
                    first_row=row + 1,
                    width=len(cells),
                    postcode=postcode,
                    latitude=latitude,
                    longitude=longitude,
                    country=country,
                )
    return None
