"""Finds a street or town by name, through case, accents, abbreviations and slips of the finger."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import OSA

_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ı": "i", "'": "", "’": ""}
)
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_WORD = re.compile(r"([^\W_]+)(\.?)")

# The short form first. Words that are abbreviated with a full stop need not be listed.
_SHORT_FORMS = """
    st street saint sint sankt, rd road, av avenue ave, ln lane, dr drive doctor doktor dokter, cl close,
    ct court, cres crescent, gdns gardens, sq square, ter terrace terr, gr grove, pk park, wy way,
    blvd boulevard bd, hwy highway, pde parade, mt mount, gn green, n north, s south, e east, w west,
    prof professor, burg burgemeester, bgm burgermeister buergermeister, kon koning koningin,
    pr prins prinses, v van von, d de den der dem, 1 1e 1ste 1st eerste first, 2 2e 2de 2nd tweede second,
    3 3e 3de 3rd derde third, 4 4e 4de 4th vierde fourth
"""
_SHORT_WORDS = {word: group.split()[0] for group in _SHORT_FORMS.split(",") for word in group.split()}
_SHORT_ENDINGS = {
    **dict.fromkeys(("strasse", "straat", "str"), "st"),
    **dict.fromkeys(("platz", "plein", "place", "pln"), "pl"),
    **{"laan": "ln", "gracht": "gr", "weg": "wg", "plantsoen": "plnts", "singel": "sngl", "dijk": "dk"},
}
_ENDING = re.compile(f"({'|'.join(_SHORT_ENDINGS)})$")
_SHORTEST_WITH_A_SLIP = 4
_SHORTEST_WITH_TWO_SLIPS = 10


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return letters if letters.isascii() else "".join(c for c in letters if not unicodedata.combining(c))


def _spellings(name: str) -> set[str]:
    return {plain(name), plain(unicodedata.normalize("NFC", name).casefold().translate(_SPELLED_OUT))}


def _short(word: str) -> str:
    return _SHORT_WORDS.get(word) or _ENDING.sub(lambda ending: _SHORT_ENDINGS[ending[0]], word)


def keys(name: str) -> set[str]:
    """Two ways to write one name share a key: its letters in full, or with the usual words cut short."""
    found = set()
    for spelling in _spellings(name):
        words = [word for word, _ in _WORD.findall(spelling)]
        found |= {"".join(words), "".join(map(_short, words))}
    return found - {""}


class NameIndex:
    """Each search returns the numbers that were given with the names."""

    def __init__(self, names: Iterable[tuple[str, int]]) -> None:
        self._numbers: dict[str, set[int]] = defaultdict(set)
        for name, number in names:
            for key in keys(name):
                self._numbers[key].add(number)
        self._keys = list(self._numbers)
        self._all_keys = "\n" + "\n".join(self._keys) + "\n"

    def _with_keys(self, wanted: Iterable[str]) -> set[int]:
        return {number for key in wanted for number in self._numbers.get(key, ())}

    def same(self, name: str) -> set[int]:
        return self._with_keys(keys(name))

    def abbreviated(self, name: str) -> set[int]:
        """Names that this one shortens with full stops or initials, as `J. Rheinberger Str.` does."""
        found = set()
        for spelling in _spellings(name):
            words = [
                (word, bool(stop) or (len(word) == 1 and word.isalpha()))
                for word, stop in _WORD.findall(spelling)
            ]
            if 0 < sum(cut for _, cut in words) <= 4 and sum(len(word) for word, _ in words) >= 5:
                pattern = "".join(f"{w}[a-z]{{0,12}}" if cut else f"(?:{w}|{_short(w)})" for w, cut in words)
                found |= self._with_keys(re.findall(f"\n({pattern})(?=\n)", self._all_keys))
        return found

    def similar(self, name: str, most: int = 2) -> dict[int, int]:
        """Names with up to `most` slips, and how many. A missing first name counts as two."""
        slips: dict[int, int] = {}
        for key in keys(name):
            allowed = min(most, (len(key) >= _SHORTEST_WITH_A_SLIP) + (len(key) >= _SHORTEST_WITH_TWO_SLIPS))
            near = [
                hit[:2]
                for hit in process.extract(
                    key, self._keys, scorer=OSA.distance, score_cutoff=allowed, limit=50
                )
            ]
            if allowed == 2 and f"{key}\n" in self._all_keys:
                near += [(longer, 2) for longer in self._keys if longer.endswith(key)]
            for other, count in near:
                for number in self._numbers[other]:
                    slips[number] = min(int(count), slips.get(number, most))
        return slips
