"""Turns what earlier versions stored into today's formats. It works on JSON values, never on the classes."""

import re
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]

_TRAVEL_SOURCES_1 = {
    "from the list": "table",
    "from the road map": "roads",
    "estimated from distance and speed": "estimated",
}
_TELEPHONE = re.compile(r"\b(tel|mobile|mobiel|mobil|handy)\b|phone|telefo", re.IGNORECASE)
_SHIFT_FIELDS_1 = ("transport", "break_minutes", "break_earliest", "break_latest")


def office_from_1(entries: Json) -> Json:
    """The remembered carers and settings."""
    return entries | ({"carers": list(map(_carer, entries["carers"]))} if "carers" in entries else {})


def document_from_1(document: Json) -> Json:
    """One day becomes a week of one. Rules that it was planned without are off, so its plan still holds."""
    day, plan = dict(document.pop("day")), document.pop("plan")
    table = day.pop("travel_table")
    visits = list(map(_visit, day["visits"]))
    clients = {_client_key(visit["client"]): visit["client"] for visit in visits}
    day |= {
        "visits": visits,
        "carers": list(map(_carer, day["carers"])),
        "settings": day["settings"] | {"rest_between_calls": 0.0, "rush_hour_factor": 1.0},
        "travel_tables": [table] if table else [],
        "promises": [_promise(promise, clients) for promise in day["promises"]],
        "letters_out": bool(day["promises"]),
        "known_routes": list(_known_routes(day["promises"], plan["routes"] if plan else [])),
    }
    return document | {"days": [{"day": day, "plan": plan and _plan(plan)}]}


def _visit(old: Json) -> Json:
    visit = dict(old)
    visit["client"] = {"name": visit["client"], "id": visit.pop("client_id"), "place": visit.pop("place")}
    numbers = [
        v for heading, v in visit["extra"] if v and not isinstance(v, dict) and _TELEPHONE.search(heading)
    ]
    if numbers:  # Version 1 looked for it among the list's other columns.
        visit["client"]["telephone"] = str(numbers[0]).removesuffix(".0")
    return visit


def _carer(old: Json) -> Json:
    carer = dict(old)
    shift = {name: carer.pop(name) for name in _SHIFT_FIELDS_1}
    shift |= {"start": carer.pop("shift_start"), "end": carer.pop("shift_end")}
    shift |= {end: "home" if carer.pop(f"{end}_home") else "office" for end in ("starts_at", "ends_at")}
    return carer | {"shifts": [shift]}


def _client_key(client: Json) -> str:
    place = client["place"]
    text = ", ".join(filter(None, (place["address"], f"{place['postcode']} {place['town']}".strip())))
    point = None if place["latitude"] is None else (place["latitude"], place["longitude"])
    return " ".join(f"{client['name']} | {client['id'] or text or point}".casefold().split())


def _promise(old: Json, clients: dict[str, Json]) -> Json:
    """The client's number stood only in the key, after the name."""
    promise = dict(old)
    key, client = promise.pop("client_key"), {"name": old["client"], "id": "", "place": promise.pop("place")}
    if _client_key(client) != key:
        number = key[len(_client_key(client | {"id": "?"})) - 1 :]
        client["id"] = clients[key]["id"] if key in clients and clients[key]["id"] else number
    return promise | {"client": client}


def _known_routes(promises: list[Json], routes: list[Json]) -> Iterator[Json]:
    """Version 1 kept no route sheets, and took carers to know what the letters said."""
    route_of = {route["carer"]: route for route in routes}
    for carer in dict.fromkeys(carer for promise in promises for carer in promise["carers"]):
        route = route_of.get(carer)
        position = {stop["visit_id"]: at for at, stop in enumerate(route["stops"] if route else ())}
        own = [promise for promise in promises if carer in promise["carers"]]
        own.sort(key=lambda promise: (promise["appointment"], position.get(promise["visit_id"], 0)))
        yield {
            "carer": carer,
            "stops": [
                {"visit_id": p["visit_id"], "client": p["client"], "time": p["appointment"]} for p in own
            ],
            "leaves": [route["leave"]] if route else [],
            "breaks": [route["rest"]["planned"]] if route and route["rest"] else [],
        }


def _plan(old: Json) -> Json:
    def as_saved(entry: Json, sentence: str) -> Json:
        return {"visit_id": entry["visit_id"], "rule": "as_saved", "facts": {"words": [entry[sentence]]}}

    return old | {
        "routes": list(map(_route, old["routes"])),
        "unplanned": [as_saved(entry, "reason") for entry in old["unplanned"]],
        "broken_rules": [as_saved(entry, "message") for entry in old["broken_rules"]],
        "travel_sources": [_TRAVEL_SOURCES_1[source] for source in old["travel_sources"]],
    }


def _route(old: Json) -> Json:
    route = dict(old)
    rest = route.pop("rest")
    return route | {"pauses": [rest] if rest else []}
