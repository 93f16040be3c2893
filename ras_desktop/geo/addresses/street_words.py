"""The words that street names are made of, each with the short form that stands for all its spellings."""

import re

# The short form first. Words that are abbreviated with a full stop need not be listed.
_TYPES = """
    st street, rd road, av avenue ave avn, ln lane, dr drive drv, cl close, ct court crt, cres crescent cresc,
    gdns gardens, sq square, ter terrace terr tce, gr grove gro grv, pk park, wy way, pl place, gn green grn,
    blvd boulevard bd, hwy highway, pde parade, tpke turnpike tpk, pkwy parkway pky, expy expressway expwy,
    fwy freeway, cir circle, trl trail, plz plaza, aly alley, cv cove, xing crossing, hl hill, hts heights,
    ext extension, bldgs buildings, cotts cottages, est estate, yd yard, wlk walk, mews, row, rise, view,
    loop, pike, path, run, vale, villas
"""
_DIRECTIONS = "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
_OTHERS = """
    st saint sint sankt, dr doctor doktor dokter, mt mount, ft fort, pt point, ctr center centre, rte route,
    upr upper, lwr lower, gt great, jr junior, prof professor, burg burgemeester, kon koning koningin,
    bgm burgermeister buergermeister, pr prins prinses, v van von, d de den der dem,
    1 eerste, 2 tweede, 3 derde, 4 vierde
"""
_QUALIFIERS = """
    upr lwr gt st little old new back high far long mt ft the alte alter neue neuer obere oberer untere
    unterer kleine kleiner grosse grosser hintere vordere am an im in auf zum zur oude nieuwe korte lange
    hoge lage d v
"""
_ENDINGS = {
    **dict.fromkeys(("strasse", "straat", "str"), "st"),
    **dict.fromkeys(("platz", "plein", "place", "pln"), "pl"),
    **{"laan": "ln", "gracht": "gr", "weg": "wg", "plantsoen": "plnts", "singel": "sngl", "dijk": "dk"},
}
_ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"""
_TENS = "twent thirt fort fift sixt sevent eight ninet"


def _short_forms(groups: str) -> dict[str, str]:
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


STREET_TYPES = frozenset(_short_forms(_TYPES).values())
DIRECTIONS = frozenset(_short_forms(_DIRECTIONS).values())
QUALIFIERS = DIRECTIONS | frozenset(_QUALIFIERS.split())  # Without one of these, it is another street.

_UNITS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}
_TEN = {stem: 10 * number for number, stem in enumerate(_TENS.split(), 2)}
_SHORT = _short_forms(f"{_TYPES},{_DIRECTIONS},{_OTHERS}") | {
    **{word: str(number) for word, number in _UNITS.items()},
    **{f"{stem}ieth": str(number) for stem, number in _TEN.items()},
}
_ENDING = re.compile(f"({'|'.join(_ENDINGS)})$")
_ORDINAL = re.compile(r"([0-9]+)(?:st|nd|rd|th|e|de|ste)")
_COMPOUND = re.compile(rf"\b({'|'.join(_TEN)})y[ -]?({'|'.join(list(_UNITS)[:9])})\b")


def in_figures(name: str) -> str:
    """`21 street` for `twenty-first street`, and `197 st` for `197 th st`. The name is in lower case."""
    name = _COMPOUND.sub(lambda found: str(_TEN[found[1]] + _UNITS[found[2]]), name)
    return re.sub(r"(?<=[0-9]) (?:th|nd)\b", "", name)


def short_form(word: str) -> str:
    """Of a word in lower case."""
    if ordinal := _ORDINAL.fullmatch(word):
        return ordinal[1]
    return _SHORT.get(word) or _ENDING.sub(lambda ending: _ENDINGS[ending[0]], word)


def has_street_ending(word: str) -> bool:
    return bool(_ENDING.search(word))
