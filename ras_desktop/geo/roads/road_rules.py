"""Who may use a road, in which direction and how fast, from its OpenStreetMap tags."""

import re
from collections.abc import Mapping

from ras_desktop.day import Transport
from ras_desktop.geo.kinds import StreetKind

Tags = Mapping[str, str]

WALKING = 5.0  # All speeds are km/h.
CYCLING = 15.0
_DRIVEWAY = 15.0
_PUSHING = 4.0
_FERRY = 10.0
_SHARE_OF_LIMIT = 0.8  # Bends, junctions and other traffic keep the mean speed under the limit.

# The kind that is drawn, and a car's mean speed where no limit is mapped.
_HIGHWAYS = {
    "motorway": (StreetKind.MOTORWAY, 90),
    "motorway_link": (StreetKind.MOTORWAY, 45),
    "trunk": (StreetKind.MAIN, 80),
    "trunk_link": (StreetKind.MAIN, 40),
    "primary": (StreetKind.MAIN, 60),
    "primary_link": (StreetKind.MAIN, 30),
    "secondary": (StreetKind.THROUGH, 50),
    "secondary_link": (StreetKind.THROUGH, 25),
    "tertiary": (StreetKind.THROUGH, 40),
    "tertiary_link": (StreetKind.THROUGH, 20),
    "unclassified": (StreetKind.LOCAL, 25),
    "residential": (StreetKind.LOCAL, 25),
    "road": (StreetKind.LOCAL, 20),
    "living_street": (StreetKind.LOCAL, 10),
    "pedestrian": (StreetKind.SERVICE, 0),
    "service": (StreetKind.SERVICE, 15),
    "track": (StreetKind.PATH, 0),
    "cycleway": (StreetKind.PATH, 0),
    "path": (StreetKind.PATH, 0),
    "footway": (StreetKind.PATH, 0),
    "bridleway": (StreetKind.PATH, 0),
    "steps": (StreetKind.PATH, 0),
}
_ACCESS_KEYS = {  # The most specific first.
    Transport.CAR: ("motorcar", "motor_vehicle", "vehicle", "access"),
    Transport.BICYCLE: ("bicycle", "vehicle", "access"),
    Transport.FOOT: ("foot", "access"),
}
_OPEN = {"yes", "designated", "permissive", "official"}
_LOCAL_ONLY = {"destination", "customers", "delivery", "residents"}
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military", "permit"}
_ROUGH = {  # The highest speeds by car and by bicycle.
    **dict.fromkeys(("cobblestone", "sett", "unhewn_cobblestone", "compacted", "fine_gravel"), (35, 12)),
    **dict.fromkeys(("unpaved", "gravel", "pebblestone"), (30, 10)),
    **dict.fromkeys(("dirt", "earth", "ground", "grass", "sand", "mud"), (15, 7)),
}
_MILE = 1.609
_NAMED_LIMITS = {  # With its country where that differs from the usual.
    **{"urban": 50, "rural": 80, "trunk": 100, "motorway": 120, "none": 140},
    **{"living_street": 10, "walk": 7, "bicycle_road": 30},
    **{"de:rural": 100, "at:rural": 100, "de:motorway": 140, "nl:motorway": 100},
    **{"nsl_restricted": 30 * _MILE, "nsl_single": 60 * _MILE, "nsl_dual": 70 * _MILE},
    **{"gb:motorway": 70 * _MILE, "gb-wls:nsl_restricted": 20 * _MILE},
}
_LIMIT_KEYS = ("maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed")  # The surest first.
_ONEWAY_KEYS = {
    Transport.CAR: ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"),
    Transport.BICYCLE: ("oneway:vehicle", "oneway"),
    Transport.FOOT: ("oneway:foot",),
}
_CARS_PASS = {  # Any other barrier stops them.
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "sally_port", "entrance", "arch", "no"),
    *("cattle_grid", "border_control", "checkpoint", "toll_booth", "height_restrictor"),
}

RULE_KEYS = frozenset(
    {"highway", "route", "surface", "junction", "motorroad", "tunnel"}
    | {*_LIMIT_KEYS, "maxspeed:forward", "maxspeed:backward"}
    | {"oneway:bicycle", "cycleway", "cycleway:left", "cycleway:right"}
    | {key for keys in (*_ACCESS_KEYS.values(), *_ONEWAY_KEYS.values()) for key in keys}
)


def street_kind(tags: Tags) -> StreetKind | None:
    if tags.get("highway") in _HIGHWAYS:
        return _HIGHWAYS[tags["highway"]][0]
    return StreetKind.FERRY if tags.get("route") == "ferry" else None


def has_doors(tags: Tags) -> bool:
    """Whether a journey can start or end on this road."""
    return street_kind(tags) not in (StreetKind.MOTORWAY, StreetKind.FERRY) and tags.get("tunnel") != "yes"


def _access(tags: Tags, transport: Transport, general: bool = True) -> str:
    """The most specific access tag. Of a list such as `agricultural;destination`, the most generous part."""
    keys = _ACCESS_KEYS[transport] if general else _ACCESS_KEYS[transport][:-1]
    values = next((tags[key] for key in keys if key in tags), "").replace(" ", "").split(";")
    return min(values, key=lambda value: value in _CLOSED)


def speed_limit(text: str) -> float | None:
    """From `50`, `30 mph`, `DE:zone30`, `GB:nsl_single` or `none`."""
    text = re.sub("^uk:", "gb:", text.split(";")[0].strip().lower())
    if number := re.fullmatch(r"(?:[a-z-]+:(?:zone:?)?)?([0-9]{1,3})(?:\.\d+)? ?(mph|km/h)?", text):
        return int(number[1]) * (_MILE if number[2] == "mph" or text.startswith(("gb", "us")) else 1) or None
    return _NAMED_LIMITS.get(text) or _NAMED_LIMITS.get(text.rpartition(":")[2])


def _car_speed(tags: Tags, direction: str) -> float:
    access = _access(tags, Transport.CAR)
    usual = _HIGHWAYS[tags["highway"]][1]
    if access in _CLOSED:
        return 0
    if not usual:
        invited = _access(tags, Transport.CAR, general=tags["highway"] == "track") in _OPEN | _LOCAL_ONLY
        return _DRIVEWAY if invited and tags["highway"] != "steps" else 0
    limits = (speed_limit(tags[key]) for key in (f"maxspeed:{direction}", *_LIMIT_KEYS) if key in tags)
    limit = next(filter(None, limits), None)
    # A country lane may allow 100, but nobody drives that.
    speed = min(limit * _SHARE_OF_LIMIT, 2 * usual) if limit else usual
    speed = min(speed, _ROUGH.get(tags.get("surface", ""), (speed,))[0])
    return min(speed, _DRIVEWAY) if access in _LOCAL_ONLY else speed


def _is_barred(tags: Tags, transport: Transport) -> bool:
    """For those on foot or on a bicycle."""
    motors_only = tags["highway"].startswith("motorway") or tags.get("motorroad") == "yes"
    invited = _access(tags, transport, general=False) in _OPEN
    return _access(tags, transport) in _CLOSED or (motors_only and not invited)


def _bicycle_speed(tags: Tags) -> float:
    if _is_barred(tags, Transport.BICYCLE):
        return 0
    if tags["highway"] == "steps":
        return _PUSHING / 2
    for_walkers = tags["highway"] in ("footway", "pedestrian", "bridleway")
    if tags.get("bicycle") == "dismount" or (for_walkers and tags.get("bicycle") not in _OPEN):
        return _PUSHING
    speed = 12 if tags["highway"] in ("track", "path") and tags.get("bicycle") not in _OPEN else CYCLING
    return min(speed, _ROUGH.get(tags.get("surface", ""), (0, speed))[1])


def _directions(tags: Tags, transport: Transport) -> tuple[bool, bool]:
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    usual = "yes" if implied and transport is not Transport.FOOT else "no"
    oneway = next((tags[key] for key in _ONEWAY_KEYS[transport] if key in tags), usual)
    if transport is Transport.BICYCLE:
        lanes = (tags.get(f"cycleway{side}", "") for side in ("", ":left", ":right"))
        oneway = tags.get("oneway:bicycle", "no" if any("opposite" in lane for lane in lanes) else oneway)
    return oneway not in ("-1", "reversible"), oneway not in ("yes", "true", "1", "reversible")


def speeds(tags: Tags, transport: Transport) -> tuple[float, float]:
    """Along the road's own direction and against it. Zero where the road cannot be used."""
    both: tuple[float, ...]
    if street_kind(tags) is StreetKind.FERRY:
        access = _access(tags, transport)
        both = (_FERRY * (access in _OPEN if transport is Transport.CAR else access not in _CLOSED),) * 2
    elif transport is Transport.CAR:
        both = _car_speed(tags, "forward"), _car_speed(tags, "backward")
    elif transport is Transport.BICYCLE:
        both = (_bicycle_speed(tags),) * 2
    else:
        both = (0 if _is_barred(tags, transport) else WALKING,) * 2
    along, against = _directions(tags, transport)
    return both[0] * along, both[1] * against


def _lets_cars_pass(tags: Tags) -> bool:
    if tags["barrier"] == "kerb":  # Mostly mapped for a crossing, on the road's own line.
        return tags.get("kerb") != "raised" or tags.get("highway") == "crossing"
    return tags["barrier"] in _CARS_PASS or tags.get("bollard") == "rising"


def barrier_stops(tags: Tags, transport: Transport) -> bool:
    access = _access(tags, transport)
    if tags.get("locked") == "yes":  # Unless there is a way past it for this transport.
        return _access(tags, transport, general=False) not in _OPEN
    if transport is Transport.CAR and not _lets_cars_pass(tags):
        return access not in _OPEN | _LOCAL_ONLY
    return access in _CLOSED
