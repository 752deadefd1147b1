"""Two people's changes to one guide."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.catalog.installed import installed_catalog
from graybox.editing import Edit, locations, merge
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.formatter import own_lines, statement_text
from graybox.model.loading import load_guide
from graybox.model.merging import handle
from graybox.model.text import GuideText
from tests.support import TEXAS, guide_text

GUIDE = guide_text("""
# Ours.
segment BGN "Beginning", required
  note "First note."
  note "Second note."
  BGN01 "Purpose", required
    code 11 "Response"
  BGN02 "Reference", required
    rule reference: has only digits  # ask the utility

loop LIN "Service", required
  situation request "a request": BGN01 is 11

  segment REF*11 "Ours"

  segment REF*12 "Theirs"

  segment REF*45 "Former"

  segment REF*BF "Cycle"
""")
PROFILE = f'guide ours "Ours"\n  extends {TEXAS}\n'


def changed(old, new, text=GUIDE):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (("First note.", "Reworded."), ("Second note.", "Also reworded.")),
        (('  note "First note."\n', ""), ("Second note.", "Reworded.")),
        (('"Beginning"', '"Start"'), ('required\n  note "First', 'optional\n  note "First')),
        (("rule reference:", "rule digits:"), ('"Reference"', '"Number"')),
        (("has only digits", "has only didgits"), ("First note.", "Reworded.")),
        (("# Ours.", "# Still ours."), ('"Beginning"', '"Start"')),
        (
            ('11 "Ours"\n\n  segment REF*12 "Theirs"', '12 "Theirs"\n\n  segment REF*11 "Ours"'),
            ('45 "Former"\n\n  segment REF*BF "Cycle"', 'BF "Cycle"\n\n  segment REF*45 "Former"'),
        ),
    ],
)
def test_changes_to_neighbouring_statements_merge_and_touch_no_other_line(ours, theirs):
    for one, other in ((ours, theirs), (theirs, ours)):
        result = merge(GUIDE, changed(*one), changed(*other))
        assert (result.text, result.disputes) == (changed(*one, changed(*other)), ())


def test_two_new_codes_on_one_element_are_both_kept():
    ours, theirs = (changed('"Response"\n', f'"Response"\n    code {code}\n') for code in ("13", "CN"))
    assert merge(GUIDE, ours, theirs).text == changed('"Response"\n', '"Response"\n    code CN\n    code 13\n')


def test_only_the_note_that_both_reworded_is_disputed_and_either_choice_keeps_the_rest():
    ours = changed("First note.", "Mine.", changed('"Cycle"', '"Billing cycle"'))
    theirs = changed("First note.", "Hers.", changed("has only digits", "has 9 digits"))
    (dispute,) = merge(GUIDE, ours, theirs).disputes
    assert (dispute.place, dispute.ours.text, dispute.theirs.text) == (("BGN",), 'note "Mine."', 'note "Hers."')
    assert merge(GUIDE, ours, theirs, {dispute.id: "ours"}).text == changed("has only digits", "has 9 digits", ours)
    assert merge(GUIDE, ours, theirs, {dispute.id: "theirs"}).text == changed('"Cycle"', '"Billing cycle"', theirs)
    assert merge(GUIDE, ours, changed("Hers.", "Hers again.", theirs), {dispute.id: "ours"}).disputes


@pytest.mark.parametrize(
    ("original", "ours", "theirs"),
    [
        (GUIDE, changed('\n  segment REF*BF "Cycle"\n', ""), GUIDE + '    note "Monthly."\n'),
        (GUIDE, changed("situation request", "situation ask"), changed("is 11", "is not 11")),
        (GUIDE, GUIDE + 'example "One"\n  ST*814*1\n', GUIDE + 'example "One"\n  ST*814*2\n'),
        (PROFILE, PROFILE + "remove segment BGN\n", PROFILE + 'segment BGN\n  note "Ours."\n'),
        (PROFILE, PROFILE + 'remove note "Old."\nnote "Mine."\n', PROFILE + 'remove note "Old."\nnote "Hers."\n'),
        (GUIDE, changed("  BGN02", " BGN02"), changed("First note.", "Reworded.")),
    ],
)
def test_changes_that_cannot_both_hold_are_one_dispute(original, ours, theirs):
    result = merge(original, ours, theirs)
    assert (len(result.disputes), result.text) == (1, theirs)
    assert merge(original, ours, theirs, {result.disputes[0].id: "ours"}).text == ours


def test_texts_that_indent_differently_are_merged_into_one_layout():
    ours, theirs = PROFILE + 'segment BGN\n    note "Mine."\n', PROFILE + 'segment BGN, required\n  note "Hers."\n'
    assert merge(PROFILE, ours, theirs).text == theirs + '  note "Mine."\n'


def load(text):
    return load_guide(GuideText(text), installed_catalog())


def said(text):
    """Every statement of the merged guide, by its place."""
    found = locations(load(text)).values()
    return sorted((place.key, statement_text(child)) for place in found for child in place.statement.children)


def edited(text, change, word):
    """As the workbench's forms do it."""
    verb, key, name = change
    place = locations(load(text))[key]
    edit, old = (
        Edit(GuideText(text), place.path),
        next((c for c in place.statement.children if handle(c) == name), None),
    )
    match verb, old:
        case "remove", _:
            edit.remove(old)
            return edit.text()
        case "add", _:
            new = s.Code((Word(word.upper()),)) if place.codes else s.Note(word)
        case _, s.Note(id=note_id):
            new = s.Note(f"Reworded by {word}.", note_id)
        case _, s.Code(values, _, last):
            new = s.Code(values, word, last)
        case _, s.Rule():
            new = s.Rule(old.requirement, old.guards, old.id, reason=word)
    edit.change(old, new, own_lines(new, "")) if old else edit.add(new, own_lines(new, ""))
    return edit.text()


def changes(text):
    """By location, so that two changes are often neighbours."""
    kinds = {s.Note: ("reword", "remove"), s.Code: ("reword",), s.Rule: ("reword",)}
    return [
        change
        for key, place in locations(load(text)).items()
        for change in [
            ("add", key, None),
            *((verb, key, handle(c)) for c in place.statement.children[:4] for verb in kinds.get(type(c), ())),
        ]
    ]


@pytest.mark.parametrize("is_profile", [False, True])
def test_two_edits_to_different_statements_always_merge(is_profile):
    original = PROFILE if is_profile else GUIDE
    possible = changes(original)

    @settings(max_examples=20 if is_profile else 80)
    @given(st.integers(0, len(possible) - 1), st.sampled_from([0, 1, 2, 3, 5, 60]))
    def check(index, distance):
        ours, theirs = possible[index], possible[(index + distance) % len(possible)]
        if ours[1:] == theirs[1:] and ours[0] != "add":
            return
        result = merge(original, edited(original, ours, "a"), edited(original, theirs, "b"))
        assert result.disputes == ()
        assert said(result.text) == said(edited(edited(original, theirs, "b"), ours, "a"))

    check()
