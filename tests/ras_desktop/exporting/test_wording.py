from dataclasses import replace
from string import Formatter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ras_desktop.day import Rule
from ras_desktop.errors import UserError
from ras_desktop.exporting.language import LANGUAGES, language
from ras_desktop.exporting.letters.compose import Composer
from ras_desktop.exporting.letters.contents import letter_contents, likely_range
from ras_desktop.exporting.letters.layout import LetterLayout
from ras_desktop.exporting.letters.template import PARTS, faults_in
from ras_desktop.exporting.settings import LEAST_RANGES, LetterSettings
from tests.builders import altered
from tests.ras_desktop.exporting.days import as_week, day_of, replanned_day, stop

PIECES = [
    "{",
    "}",
    "{{",
    "}}",
    "\n",
    "\n\n",
    "# ",
    "{client}",
    "{ Phone }",
    "{{date}}",
    "{time}",
    "{0}",
    "{a.b}",
]
TEMPLATES = st.lists(st.sampled_from(PIECES) | st.text(st.characters(), max_size=6), max_size=6).map("".join)
ANY_TEXT = st.text(st.characters(), max_size=60)


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_supplied_language_is_complete_and_sound(code):
    def placeholders(language, table):
        texts = getattr(language, table).items()
        return {key: {name for _, name, _, _ in Formatter().parse(text) if name} for key, text in texts}

    for table in ("phrases", "sheet", "headings", "workbook", "comparison"):
        assert placeholders(language(code), table) == placeholders(language("en"), table)
    assert language(code).rules.keys() <= set(Rule)
    assert [fault for part in PARTS for fault in faults_in(language(code).templates[part], part)] == []


@pytest.mark.parametrize(
    ("minutes", "text"), [(5, "12:05 am"), (719.6, "12:00 noon"), (725, "12:05 pm"), (1439, "11:59 pm")]
)
def test_english_times_around_noon_and_midnight(minutes, text):
    assert language("en").time(minutes) == text


@pytest.mark.parametrize(
    ("template", "fault"),
    [
        ("{visits}\n{notes}", "line 2: {notes} is not a placeholder"),
        ("{visits}\n{{x}}", "{{x}} is not a placeholder"),
        ("{visits}\n{carer}", "belongs in “Each visit”"),
        ("{visits}\nDear {client", "a brace has no partner"),
        ("We come {visits}", "needs a line of its own"),
        ("Dear {client}", "needs {visits}"),
        ("{visits}\n" + "x" * 10_000, "longer than"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_in_the_wording_is_named(template, fault):
    (found,) = faults_in(template, "letter")
    assert fault in found


@settings(max_examples=120)
@given(st.sampled_from(["change", "visit"]), TEMPLATES, TEMPLATES)
def test_any_template_gives_a_letter_with_the_time_or_a_message(part, before, after):
    day, plan = replanned_day()
    wording = {f"en/{part}": f"{before}\n{{{PARTS[part].needed}}}\n{after}"}
    try:
        letter = Composer(as_week(day, plan), LetterSettings(wording=wording)).letter(
            letter_contents(as_week(day, plan))[0]
        )
    except UserError as error:
        assert f"“{PARTS[part].title}”, line" in str(error)
    else:
        text = "".join(paragraph.text for paragraph in letter.body)
        assert "9:30 am" in text and "{" not in text


@given(ANY_TEXT.filter(str.strip), ANY_TEXT)
@example("W" * 3000, "x\n" * 500)
@example("\x00", "")
def test_any_name_and_address_stay_on_the_page_and_in_the_window(qapp, name, address):
    day, plan = day_of([name])
    visit = day.visits[0]
    day = replace(day, visits=(altered(visit, place=replace(visit.place, address=address)),))
    composer = Composer(as_week(day, plan), LetterSettings())
    pages = LetterLayout(composer).pages(composer.letter(letter_contents(as_week(day, plan))[0]))
    assert not [top for line, _, top in pages[0].lines if top + line.height > 90 and top < 105]
    for line, left, top in (placed for page in pages for placed in page.lines):
        width = line.layout.lineAt(line.number).naturalTextWidth() / 4 / 72 * 25.4
        assert left + width < (106 if 60 < top < 90 and left == 25 and line.size <= 12 else 186) and top < 282


@given(st.floats(0, 1500), st.floats(0, 90), st.floats(-30, 120), st.sampled_from(LEAST_RANGES))
@example(485.0, 0.0, 0.0, 20)
def test_the_range_is_the_narrowest_round_one_that_holds_the_starts_and_the_time(first, width, later, least):
    time = max(0, first + later)
    low, high = likely_range(
        replace(stop("V", 0), start_range=(first, first + width), later_time=time), least
    )
    soonest, latest = min(first, time), max(first + width, time)
    assert low % 5 == high % 5 == 0 and high - low >= least
    assert soonest - 5 < low <= soonest + 1e-4 and latest - 1e-4 <= high < max(latest + 5, low + least + 1)
