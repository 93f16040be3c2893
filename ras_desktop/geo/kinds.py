"""The kinds of street, water and settlement that a map tells apart."""

from enum import IntEnum


class StreetKind(IntEnum):
    MOTORWAY = 0
    MAIN = 1
    THROUGH = 2
    LOCAL = 3
    SERVICE = 4
    PATH = 5
    FERRY = 6


class WaterKind(IntEnum):
    AREA = 0
    RIVER = 1  # Also canals, coasts, and the shore of a lake that the map's edge cuts.
    STREAM = 2


class PlaceKind(IntEnum):
    CITY = 0
    TOWN = 1
    VILLAGE = 2
    PART = 3  # A suburb, neighbourhood or hamlet.
