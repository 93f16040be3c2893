"""Turns the rows that carry a street's name into hits: a house or an estimate for each such street."""

from collections.abc import Iterator

import numpy as np

from ras_desktop.geo.addresses import street_search
from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.grading import MOST_CANDIDATES, Hit
from ras_desktop.geo.addresses.house_numbers import NumberFit
from ras_desktop.geo.addresses.localities import FAR_FROM_POSTCODE, Agreement, Localities, Locality
from ras_desktop.geo.addresses.parser import Parse
from ras_desktop.geo.addresses.street_search import Find
from ras_desktop.geo.lines import Ints, Lines, metres_from
from ras_desktop.geo.postcodes.codes import is_full_postcode

_OVER_THE_EDGE = (
    1000.0  # Metres past the edge of its district for which a number on a grid is still believed.
)
_SAME_SPOT = 100.0


class HitFinder:
    def __init__(self, gazetteer: Gazetteer, roads: Lines, localities: Localities) -> None:
        self._map, self._roads, self._localities = gazetteer, roads, localities

    def among(self, rows: Ints, parse: Parse, locality: Locality, slips: int) -> list[Hit]:
        if not len(rows):
            return []
        agreements = self._localities.agreement(rows, locality)
        plausible = agreements < Agreement.ELSEWHERE
        if plausible.any():
            rows, agreements = rows[plausible], agreements[plausible]
        fits = street_search.fits(self._map, rows, parse)
        streets = street_search.streets_among(self._map, rows)
        streets.sort(key=lambda street: (agreements[street].min(), fits[street].min()))
        hits = []
        for street in streets[:MOST_CANDIDATES]:
            strays = self._strays(rows[street], locality)
            for find, level in self._in_street(
                rows[street], agreements[street], fits[street], parse, locality
            ):
                # The other postcodes are the neighbours', and each stands for a few houses only.
                is_unmapped = find.fit > NumberFit.RANGE and is_full_postcode(parse.postcode) and not strays
                agreement = Agreement.SURE if is_unmapped and level is Agreement.OTHER_POSTCODE else level
                hits.append(Hit(find, agreement, slips, parse, locality, strays))
        return hits

    def _strays(self, rows: Ints, locality: Locality) -> bool:
        centre = locality.full_centre
        if centre is None or metres_from(centre, self._map.points[rows]).min() <= FAR_FROM_POSTCODE:
            return False
        names = set(self._map.streets[rows].tolist())
        passes = self._roads.nearest_named(names, np.array(centre), FAR_FROM_POSTCODE)
        if passes is not None and metres_from(passes, self._map.points[rows]).min() <= FAR_FROM_POSTCODE:
            return False
        return not np.isin(rows, self._localities.rows_with_postcode(locality.postcode)).any()

    def _in_street(
        self, rows: Ints, agreements: Ints, fits: Ints, parse: Parse, locality: Locality
    ) -> Iterator[tuple[Find, Agreement]]:
        """Where a street leaves the town, its numbers may start afresh, so each part is searched apart."""
        best, on_a_grid = (
            Agreement(agreements.min()),
            street_search.is_on_a_grid(self._map, rows, parse.number),
        )
        is_unstated = best is Agreement.UNSTATED
        labels = street_search.towns_along(self._map, rows) if is_unstated and not on_a_grid else agreements
        for label in np.unique(labels):
            part = labels == label
            level, fit = Agreement(agreements[part][0]), NumberFit(fits[part].min())
            if fit <= NumberFit.RANGE or (level is best and fit is NumberFit.NEXT_DOOR):
                for find in street_search.buildings(self._map, rows[part & (fits == fit)], fit):
                    if on_a_grid:
                        agreeing = rows[agreements == best]
                        yield (
                            find._replace(is_on_a_grid=True),
                            self._on_a_grid(find, level, best, agreeing, locality),
                        )
                    else:
                        yield find, level
            elif level is best:
                # Neighbours with another postcode still tell how the numbers run.
                limit = Agreement.DOUBTFUL if on_a_grid else Agreement.OTHER_POSTCODE
                wider = part if is_unstated else agreements <= max(best, limit)
                find = self._estimate(rows[wider], rows[part], parse, locality)
                house = self._map.points[
                    rows[(fits <= NumberFit.RANGE) & (agreements <= Agreement.OTHER_POSTCODE)]
                ]
                if is_unstated or not (metres_from(find.point, house) < _SAME_SPOT).any():
                    yield find, level

    def _on_a_grid(
        self, house: Find, own: Agreement, best: Agreement, agreeing: Ints, locality: Locality
    ) -> Agreement:
        """Such a number says more than the edges of districts do, or a town that the map does not know."""
        by_block = "-" in self._map.texts[self._map.numbers[house.row]]
        if own is Agreement.DOUBTFUL and by_block and not locality.postcode:
            return Agreement.SURE
        if own is Agreement.ELSEWHERE and not (locality.town or locality.postcode):
            return Agreement.UNSTATED if by_block else Agreement.DOUBTFUL
        return best if metres_from(house.point, self._map.points[agreeing]).min() <= _OVER_THE_EDGE else own

    def _estimate(self, street: Ints, likeliest: Ints, parse: Parse, locality: Locality) -> Find:
        if parse.number and (
            find := street_search.by_neighbours(self._map, self._roads, street, parse.number)
        ):
            return find
        return street_search.middle(self._map, likeliest, locality.centre.point if locality.centre else None)
