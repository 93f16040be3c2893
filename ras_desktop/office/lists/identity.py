"""Who is who. The care system's ID decides. Without one, anything short of a sure match is a question."""

import datetime
import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ras_desktop.day import Carer, Client, Place
from ras_desktop.importing.past.learning import id_tag, name_tag
from ras_desktop.office.lists.questions import Ask, Interview, Question
from ras_desktop.office.record.naming import plain_name
from ras_desktop.office.record.pages import Person, Register

_MOST_TYPOS = 2
_LETTERS_A_TYPO = 4
_PLACEHOLDER = re.compile(r"0+|\D{3,}")  # Such as 0, tbc or Agency.
_IN_FULL = {"rd": "road", "st": "street", "ave": "avenue", "ln": "lane", "dr": "drive", "ct": "court"}
_TITLES = {"mr", "mrs", "ms", "miss", "dhr", "mevr", "mw", "herr", "frau", "hr", "fr"}


@dataclass(frozen=True)
class Mention:
    """A person as a list gives them."""

    alias: str  # Tells them from all others in that list.
    name: str
    id: str = ""
    place: Place = Place()
    is_client: bool = True

    @classmethod
    def of(cls, person: Client | Carer) -> "Mention":
        if isinstance(person, Client):
            return cls(person.listed_key, person.name, person.id, person.place.as_typed)
        return cls(person.name, plain_name(person), person.id, person.home.as_typed, is_client=False)


@dataclass(frozen=True, kw_only=True)
class Background:
    """What the office knows of the people of a register, besides what the lists have called them."""

    edited: Mapping[str, Person] = field(default_factory=dict)  # By key, as the desk has them.
    expected: Collection[str] = ()  # The keys of those whom an earlier list had on the same dates.
    # The keys of those for whom nobody must be mistaken, since that would hide a visit or news.
    delicate: Collection[str] = ()


def identify(
    register: Register,
    mentions: Iterable[Mention],
    interview: Interview | None = None,
    background: Background | None = None,
) -> dict[Mention, str]:
    """The key of each, which is a new one for somebody new. Without an interview, only sure matches count."""
    background = background or Background()
    mentions = sorted(set(mentions), key=lambda mention: (mention.alias, mention.place.label))
    # The latest come first: an old spelling may belong to somebody else by now.
    listed = sorted(register.people.values(), key=lambda person: person.last_date, reverse=True)
    edited = list(_edited_forms(listed, background.edited))
    keys, strangers = _by_id(mentions, [*listed, *edited], interview, background)
    claimed = set(keys.values()) | strangers
    for people, sign in ((listed, _present_signs), (edited, _present_signs), (listed, _earlier_signs)):
        index: dict[object, list[Person]] = {}
        for person in people:
            for each in sign(person):
                index.setdefault(each, []).append(person)
        for mention in (mention for mention in mentions if mention.alias not in keys):
            found = (person for each in _signs(mention) for person in index.get(each, ()))
            if match := next((p for p in found if p.key not in claimed and _ids_agree(mention, p)), None):
                keys[mention.alias] = match.key
                claimed.add(match.key)
    for mention in (mention for mention in mentions if mention.alias not in keys):
        free = (person for person in (*listed, *edited) if person.key not in claimed)
        if interview and (match := _asked(mention, free, background, interview)):
            keys[mention.alias] = match.key
            claimed.add(match.key)
        else:
            keys[mention.alias] = _new_key(mention, register, keys.values())
    return {mention: keys[mention.alias] for mention in mentions}


def _edited_forms(listed: Iterable[Person], edited: Mapping[str, Person]) -> Iterator[Person]:
    """A list may catch up with the desk's name, with its address, or with both."""
    for person in listed:
        if mine := edited.get(person.key):
            yield mine
            yield replace(mine, name=person.name)
            yield replace(mine, place=person.place)


def _by_id(
    mentions: Sequence[Mention], people: Iterable[Person], interview: Interview | None, background: Background
) -> tuple[dict[str, str], set[str]]:
    """The keys by alias, and the keys of those whose ID has passed to somebody else."""
    holders: dict[str, list[Person]] = {}
    for person in (person for person in people if person.id):
        holders.setdefault(id_tag(person.id), []).append(person)
    keys: dict[str, str] = {}
    ids: dict[str, str] = {}  # By key. The list's ID and the desk's may both be in use, for two people.
    strangers = set()
    for mention in (mention for mention in mentions if mention.id):
        tag = id_tag(mention.id)
        own = [person for person in holders.get(tag, ()) if ids.get(person.key, tag) == tag]
        match = next((person for person in own if mention.alias in person.aliases), None)
        match = match or next((person for person in own if _resembles(mention, person)), None)
        if own and not match and (not interview or _keeps_id(mention, own[0], background, interview)):
            match = own[0]
        if match:
            keys[mention.alias] = match.key
            ids[match.key] = tag
        else:
            strangers |= {person.key for person in own}
    return keys, strangers


def _resembles(mention: Mention, person: Person) -> bool:
    if mention.is_client and _where(mention.place) == _where(person.place):
        return True
    if _PLACEHOLDER.fullmatch(mention.id):  # It says nothing, so a shared first name is not enough.
        return _is_respelled(mention.name, person.name)
    shared = set(_words(mention.name)) & set(_words(person.name))
    return bool(shared - _TITLES) or _is_respelled(mention.name, person.name)


def _keeps_id(mention: Mention, person: Person, background: Background, interview: Interview) -> bool:
    """Care systems give IDs out again, and agencies' carers may share one."""
    is_placeholder = _PLACEHOLDER.fullmatch(mention.id) is not None
    is_delicate = mention.is_client and person.key in background.delicate
    question = Question(
        key=f"same {person.key} {mention.alias}",
        ask=Ask.SAME_PERSON,
        who=f"{'Client' if mention.is_client else 'Carer'} ID {mention.id}",
        what="Name",
        here=person.name,
        in_list=mention.name,
        answer=not (is_placeholder or is_delicate),
    )
    return interview.answer(question)


def _is_client(person: Person) -> bool:
    return person.key.startswith("client:")


def _words(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d]+", text.casefold())


def _where(place: Place) -> object:
    return tuple(_words(place.text)) or place.point


def house_of(place: Place) -> object:
    """Equal for 1 Elm Rd and 1 Elm Road. It is no sure match, as one list may have both as two clients."""
    return tuple(_IN_FULL.get(word, word) for word in _words(place.as_typed.text)) or place.point


def _signs(mention: Mention) -> Iterator[object]:
    yield name_tag(mention.name), _where(mention.place) if mention.is_client else None
    yield mention.alias
    if mention.is_client and mention.id:
        yield "id", mention.id.casefold()


def _present_signs(person: Person) -> Iterator[object]:
    yield name_tag(person.name), _where(person.place) if _is_client(person) else None


def _earlier_signs(person: Person) -> Iterator[object]:
    yield from person.aliases
    if _is_client(person) and person.place.is_empty:  # Regulars of earlier releases kept only such an alias.
        yield from (("id", alias.rpartition(" | ")[2]) for alias in person.aliases)


def _ids_agree(mention: Mention, person: Person) -> bool:
    return not (mention.id and person.id) or id_tag(mention.id) == id_tag(person.id)


def _asked(
    mention: Mention, free: Iterable[Person], background: Background, interview: Interview
) -> Person | None:
    """Somebody known, and not in this list, who may have moved house or been spelled otherwise."""
    expected, is_placed = background.expected, not mention.place.is_empty
    found: dict[str, tuple[Person, str, bool]] = {}
    for person in (person for person in free if _ids_agree(mention, person)):
        same_place = is_placed and _where(mention.place) == _where(person.place)
        is_safe = person.key not in background.delicate
        if name_tag(mention.name) == name_tag(person.name):
            is_safe = is_safe or (is_placed and house_of(mention.place) == house_of(person.place))
            found.setdefault(person.key, (person, "Address", is_safe))
        elif (same_place or not mention.is_client) and _is_respelled(mention.name, person.name):
            is_safe = is_safe or _has_same_letters(mention.name, person.name)
            is_likely = is_safe and (same_place or person.key in expected)
            found.setdefault(person.key, (person, "Name", is_likely))
    candidates = sorted(found.values(), key=lambda each: each[0].key not in expected)
    for person, what, is_likely in candidates:
        question = Question(
            key=f"same {person.key} {mention.alias}",
            ask=Ask.SAME_PERSON,
            who=mention.name,
            what=what,
            here=person.name if what == "Name" else person.place.label,
            in_list=mention.name if what == "Name" else mention.place.label,
            answer=is_likely and (len(candidates) == 1 or person.key in expected),
        )
        if interview.answer(question):
            return person
    return None


def _has_same_letters(one: str, other: str) -> bool:
    """Smiht for Smith is a slip of the fingers. Paula for Paul may be his wife."""
    return sorted("".join(_words(one))) == sorted("".join(_words(other)))


def _is_respelled(one: str, other: str) -> bool:
    """Mr and Mrs Quill differ by one letter, and so do Client 1 and Client 2, and Carer A and Carer B."""
    from rapidfuzz.distance import DamerauLevenshtein

    words = [_words(one), _words(other)]
    marks = [{w for w in own if w in _TITLES or w.isdigit() or len(w) == 1} for own in words]
    if marks[0] and marks[1] and not (marks[0] <= marks[1] or marks[1] <= marks[0]):
        return False
    first, second = (" ".join(w for w in own if w not in _TITLES) for own in words)
    most = min(_MOST_TYPOS, max(len(first), len(second)) // _LETTERS_A_TYPO)
    return DamerauLevenshtein.distance(first, second) <= most


def _new_key(mention: Mention, register: Register, given: Iterable[str]) -> str:
    """It follows from the list, so a list that is undone and taken again finds what its people were told."""
    seed = id_tag(mention.id) if mention.id else mention.alias
    given = set(given)
    while True:
        seed = hashlib.sha256(seed.encode(errors="replace")).hexdigest()
        key = f"{'client' if mention.is_client else 'carer'}:{seed[:10]}"
        if key not in register.people and (mention.id or key not in given):
            return key


def entered(
    register: Register,
    keys: Mapping[Mention, str],
    date: datetime.date,
    renames: Collection[str] | None = None,
) -> Register:
    """The register with these people on this date.

    The list's spelling counts for those in `renames`, or without it for those who are on no later date.
    """
    people = dict(register.people)
    for mention, key in keys.items():
        person = people.get(key) or Person(key=key, name=mention.name, last_date=date)
        is_latest = date >= person.last_date if renames is None else key in renames
        if is_latest or key not in register.people:
            person = replace(person, name=mention.name, place=mention.place, id=mention.id or person.id)
        people[key] = replace(
            person,
            id=person.id or mention.id,
            aliases=tuple(dict.fromkeys((*person.aliases, mention.alias))),
            last_date=max(person.last_date, date),
        )
    return Register(people)
