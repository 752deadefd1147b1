"""Settling open items, alone and beside a colleague."""

import random
from functools import cache

import pytest

from graybox.importing import importer
from graybox_guides.authoring.actions.creating import create_from_file
from graybox_guides.authoring.actions.reviewing import submit
from graybox_guides.imports.items import open_in
from graybox_guides.imports.settling import Decision, Verb, settle, undo
from tests import lakeside
from tests.lakeside import BILLED, METERED, UNIQUE
from tests.site import rewrite

MOVE_IN = "the case “Move In”"


@cache
def imported_text():
    return importer.import_here(lakeside.text(), "lakeside.txt").drafts[0].text


class Review:
    def __init__(self, draft):
        self.draft, self.address = draft, f"/admin/versions/{draft.pk}/open-items/"
        self.keys = {item.words: item.key for item in reversed(open_in(draft))}

    def post(self, client, words, query="", headers=None, **data):
        return client.post(f"{self.address}?item={self.keys[words]}{query}", data, follow=True, headers=headers)

    def preview(self, client, words, typed):
        return self.post(client, words, typed=typed, headers={"X-Preview": "1"}).text

    def undo(self, client):
        step = client.get(self.address).context["last_step"]
        return client.post(f"{self.address}undo/", {"step": step.pk}, follow=True)

    @property
    def text(self):
        self.draft.refresh_from_db()
        return self.draft.text


@pytest.fixture
def review(ana):
    return Review(create_from_file(imported_text(), "lakeside.guide", by=ana.user))


@pytest.mark.parametrize(
    ("words", "data", "line"),
    [
        (UNIQUE, {"do": "write", "typed": "is never reused"}, "    is never reused"),
        (UNIQUE, {"do": "keep"}, f'    note "{UNIQUE}"'),
        (MOVE_IN, {"do": "write", "typed": "LIN01 is MOVE"}, "LIN01 is MOVE"),
        (MOVE_IN, {"do": "ask"}, "context move-in"),
        (MOVE_IN, {"do": "keep"}, ": fact"),
    ],
)
def test_each_way_of_settling_lowers_the_count_and_can_be_undone(review, ana, words, data, line):
    assert len(review.post(ana, words, **data).context["items"]) == 6
    assert line in review.text
    assert review.undo(ana).context["item"].words == words
    assert review.text == imported_text()


def test_the_next_item_follows_and_after_the_last_comes_the_first(review, ana):
    assert review.post(ana, METERED, do="drop").context["item"].words == MOVE_IN
    assert review.post(ana, "Explain in REF03.", do="drop").context["number"] == 1
    assert METERED not in review.text


def test_a_rule_starts_from_the_suggestion_or_from_menus(review, ana):
    assert (
        "required when fact" in ana.get(review.address, {"item": review.keys[METERED]}).context["form"]["typed"].value()
    )
    review.post(ana, METERED, "&menus", do="write", kind="length", shortest=5, longest=9, severity="error")
    assert "has 5 to 9 characters" in review.text


def test_the_preview_gives_the_sentence_or_advice_and_saves_nothing(review, ana):
    assert "It will read" in review.preview(ana, UNIQUE, "has only digits")
    assert "Did you mean" in review.preview(ana, UNIQUE, "requird")
    assert "It will read" in review.preview(ana, MOVE_IN, "LIN01 is MOVE")
    assert review.text == imported_text()


@pytest.mark.parametrize(
    ("words", "data"),
    [
        (UNIQUE, {"do": "write", "typed": ""}),
        (UNIQUE, {"do": "write", "typed": "required when REFF02 is <b>"}),
        (UNIQUE, {"do": "write", "typed": 'note "Not a rule"'}),
        (UNIQUE, {"do": "ask"}),
        (MOVE_IN, {"do": "write", "typed": " "}),
        (MOVE_IN, {"do": "drop"}),
    ],
)
def test_a_slip_gets_advice_and_keeps_what_was_typed(review, ana, words, data):
    page = review.post(ana, words, **data)
    assert page.context.get("problems") or page.context["form"].errors
    assert (page.context["form"]["typed"].value() or "") == data.get("typed", "")
    assert "is <b>" not in page.text
    assert review.text == imported_text()


def test_the_same_sentence_is_settled_everywhere_only_if_asked(review, ana):
    assert len(review.post(ana, BILLED, do="keep").context["items"]) == 6
    review.undo(ana)
    assert review.post(ana, BILLED, do="keep", alike="on").context["item"].words == METERED


def test_many_are_kept_in_one_step_even_if_a_colleague_has_settled_one(review, ana, ben):
    _, descriptions, _ = ana.get(f"{review.address}all/").context["groups"][0]
    review.post(ben, BILLED, do="drop")
    page = ana.post(f"{review.address}all/", {"item": [item.key for item in descriptions], "do": "keep"}, follow=True)
    assert len(page.context["items"]) == 7 - len(descriptions)
    assert len(review.undo(ana).context["items"]) == 6


def test_the_slower_of_two_analysts_changes_nothing_and_keeps_their_words(review, ana, ben):
    review.post(ben, UNIQUE, do="keep")
    settled = review.text
    assert "You had written: is never reused" in review.post(ana, UNIQUE, do="write", typed="is never reused").text
    assert review.text == settled
    assert ana.get(review.address).context["last_step"] is None


def test_a_step_that_a_later_change_builds_on_is_not_undone(review, ana, ben):
    review.post(ana, MOVE_IN, do="write", typed="LIN01 is MOVE")
    review.draft.refresh_from_db()
    rewrite(review.draft, "LIN01 is MOVE", "LIN01 is MOVING", ben.user)
    assert "a later change builds on it" in review.undo(ana).text
    assert "LIN01 is MOVING" in review.text


@pytest.mark.parametrize("seed", range(2))
def test_steps_undone_in_any_order_open_their_own_items_again(review, ana, seed):
    choose, items = random.Random(seed), open_in(review.draft)
    steps = []
    for item in choose.sample(items, len(items)):
        verbs = [Verb.KEEP, Verb.WRITE, Verb.DROP if item.kind == "note" else Verb.ASK]
        written = "has only digits" if item.kind == "note" else "LIN01 is MOVE"
        steps.append(settle(review.draft, Decision(choose.choice(verbs), [item.key], written), by=ana.user))
    assert "Nothing is open" in ana.get(review.address).text
    for count, step in enumerate(choose.sample(steps, len(steps)), 1):
        undo(review.draft, step.pk, by=ana.user)
        review.draft.refresh_from_db()
        keys = [item.key for item in open_in(review.draft)]
        assert (step.key in keys, len(keys)) == (True, count)
    assert open_in(review.draft) == items


def test_nothing_is_settled_by_a_reviewer_or_during_review(review, ana, signed_in):
    assert review.post(signed_in("rex", "Reviewer"), UNIQUE, do="drop").status_code == 403
    submit(review.draft, by=ana.user)
    page = review.post(ana, UNIQUE, do="write", typed="is never reused").text
    assert "is in review now" in page
    assert "is never reused</textarea>" in page
    assert review.text == imported_text()


def test_a_text_with_mistakes_is_mended_first(review, ana):
    rewrite(review.draft, "segment BGN", "segmnt BGN", ana.user)
    assert "needs a text without mistakes" in ana.get(review.address, follow=True).text
