"""A client's address with the map's spelling in place of the typo. Flat, house name and order stay."""

import re
import unicodedata

from rapidfuzz import fuzz

from ras_desktop.day import Place
from ras_desktop.geo.addresses.house_numbers import NumberFit, fits
from ras_desktop.geo.addresses.lookup import PlaceOffer
from ras_desktop.geo.addresses.parser import parses, postcode_in
from ras_desktop.geo.addresses.spelling import keys, short_words
from ras_desktop.geo.postcodes.codes import postcode_key, same_postcode

_ALIKE = 75  # Per cent, for one name to be a typo of another.
_TYPO_IN_ADDRESS = 88


def _likeness(a: str, b: str) -> float:
    return max((fuzz.ratio(one, other) for one in keys(a) for other in keys(b)), default=0)


def _swapped(text: str, pieces: list[str] | str, new: str, end: str = "") -> str:
    """With `new` in the place of these words or letters, however they are spaced."""
    pattern = r"(?<!\w)" + r"\s*".join(map(re.escape, pieces)) + end
    return re.sub(pattern, lambda _: new, text, count=1, flags=re.IGNORECASE)


def respelled(place: Place, offer: PlaceOffer) -> Place | None:
    """None if the offer has nothing to put right."""
    written = [unicodedata.normalize("NFKC", text) for text in (place.address, place.postcode, place.town)]
    address, postcode, town = written
    possible = (*parses(place), *parses(place, after_a_name=True))
    if not (possible and offer.street):
        return None
    parse = max(possible, key=lambda each: (_likeness(each.street, offer.street), each.number is not None))
    if _likeness(parse.street, offer.street) < _ALIKE:
        parse = possible[0]
    if not keys(parse.street) & keys(offer.street):
        address = _swapped(address, parse.street.split(), offer.street)
    if (
        parse.number
        and offer.number[:1].isdigit()
        and fits(parse.number, [offer.number])[0] > NumberFit.RANGE
    ):
        address = _swapped(address, [str(parse.number.base)], offer.number, r"(?:-\d+| ?[a-z]\b)?(?!\w)")
    if (
        (key := postcode_in(place))
        and offer.postcode
        and not same_postcode(key, postcode_key(offer.postcode))
    ):
        address, postcode, town = (
            _swapped(text, key, offer.postcode, r"(?!\w)") if not place.postcode else text
            for text in (address, postcode, town)
        )
        postcode = postcode and offer.postcode
    if parse.towns and offer.town:
        named = max(parse.towns, key=lambda text: _likeness(text, offer.town))
        shorter, longer = sorted((set(short_words(named)), set(short_words(offer.town))), key=len)
        is_named = shorter <= longer  # `Leeds, Yorkshire` and `Frankfurt` are not wrong.
        if not is_named and (offer.is_in_other_town or _ALIKE <= _likeness(named, offer.town) < 100):
            if named.casefold() in town.casefold():
                town = _swapped(town, named.split(), offer.town)
            elif (at := address.rfind(named)) > 0:
                address = address[:at] + offer.town + address[at + len(named) :]
    return None if [address, postcode, town] == written else Place(address, postcode, town)


def is_mere_typo(written: Place, right: Place) -> bool:
    """Whether a few letters differ and no figure does, so that both can hardly be real addresses."""
    same_figures = re.findall(r"\d+", written.text) == re.findall(r"\d+", right.text)
    return same_figures and all(
        a == b or _likeness(a, b) >= least
        for a, b, least in (
            (written.address, right.address, _TYPO_IN_ADDRESS),
            (written.postcode, right.postcode, 100),
            (written.town, right.town, _ALIKE),
        )
    )
