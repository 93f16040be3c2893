"""Finds a street or town by name, through case, accents, abbreviations and slips of the finger."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, lru_cache

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from ras_desktop.geo.addresses.street_words import DIRECTIONS, STREET_TYPES, in_figures, short_form

_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ı": "i", "'": "", "’": ""}
)
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_WORD = re.compile(r"([^\W_]+)(\.?)")

_SOUNDS = {"ij": "i", "y": "i", "ph": "f", "ck": "k", "c": "k", "dt": "t", "th": "t", "tz": "z", "ie": "i"}
_SOUND = re.compile("|".join(_SOUNDS))
_LEAST_LIKENESS = 68  # Per cent, for a name to be offered.
_MOST_REMINISCENT = 5
_SHORTEST_WITH_A_SLIP = 4
_SHORTEST_WITH_TWO_SLIPS = 10


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return letters if letters.isascii() else "".join(c for c in letters if not unicodedata.combining(c))


def _spellings(name: str) -> set[str]:
    return {plain(name), plain(unicodedata.normalize("NFC", name).casefold().translate(_SPELLED_OUT))}


def short_words(name: str) -> list[str]:
    return [short_form(word) for word, _ in _WORD.findall(in_figures(plain(name)))]


def _joined(words: Iterable[str]) -> str:
    """Without spaces, but for those that keep `1 12th Street` from being 112th Street."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(words))


@lru_cache(maxsize=2000)
def keys(name: str) -> frozenset[str]:
    """Two ways to write one name share a key: its letters in full, or with the usual words cut short."""
    found = set()
    for spelling in _spellings(name):
        found |= {_joined(word for word, _ in _WORD.findall(spelling)), _joined(short_words(spelling))}
    return frozenset(found - {""})


def _as_heard(key: str) -> str:
    """The same for names that sound the same, such as `Binendam` and `Binnendamm`."""
    return re.sub(r"([a-z])\1+", r"\1", _SOUND.sub(lambda sound: _SOUNDS[sound[0]], key))


class NameIndex:
    """Each search returns the numbers that were given with the names."""

    def __init__(self, names: Iterable[tuple[str, int]]) -> None:
        self._numbers: dict[str, set[int]] = defaultdict(set)
        for name, number in names:
            for key in keys(name):
                self._numbers[key].add(number)
        self._keys = list(self._numbers)
        self._all_keys = "\n" + "\n".join(self._keys) + "\n"

    @cached_property
    def _by_sound(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for key in self._keys:
            found[_as_heard(key)].append(key)
        return found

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
                pattern = "".join(
                    f"{w}[a-z]{{0,12}}" if cut else f"(?:{w}|{short_form(w)})" for w, cut in words
                )
                found |= self._with_keys(re.findall(f"\n({pattern})(?=\n)", self._all_keys))
        return found

    def turned_round(self, name: str) -> set[int]:
        """`South Bond Street` for `Bond Street South`, and the other way."""
        words = short_words(name)
        cuts = [cut for cut in (1, 2) if "".join(words[:cut]) in DIRECTIONS]
        cuts += [-cut for cut in (1, 2) if "".join(words[-cut:]) in DIRECTIONS]
        return self._with_keys(_joined(words[cut:] + words[:cut]) for cut in cuts if len(words) > abs(cut))

    def completed(self, name: str) -> set[int]:
        """Names that add a `Street` or a `North` to this one."""
        words = short_words(name)
        if not words:
            return set()
        longer = [[*words, kind] for kind in STREET_TYPES if words[-1] not in STREET_TYPES]
        if words[-1] in STREET_TYPES:
            longer += [each for way in DIRECTIONS for each in ([way, *words], [*words, way])]
        return self._with_keys(map(_joined, longer))

    def reminiscent(self, name: str) -> list[int]:
        """The few names most like this one, the closest first, however many slips that takes."""
        key = min(keys(name), key=len, default="")
        alike = process.extract(key, self._keys, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, limit=15)
        numbers = dict.fromkeys(number for other, *_ in alike for number in sorted(self._numbers[other]))
        return list(numbers)[:_MOST_REMINISCENT]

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
            if allowed:
                near += [(other, 1) for other in self._by_sound.get(_as_heard(key), ())]
            for other, count in near:
                for number in self._numbers[other]:
                    slips[number] = min(int(count), slips.get(number, most))
        words = short_words(name)
        if len(words) > 2:  # A `North` too many.
            shorter = (
                rest for way, rest in ((words[0], words[1:]), (words[-1], words[:-1])) if way in DIRECTIONS
            )
            slips = dict.fromkeys(self._with_keys(map(_joined, shorter)), 1) | slips
        return slips
