"""The forms with which an analyst gives a guide its own X12 tables."""

import pytest
from django.urls import reverse

from graybox_guides.authoring.actions.creating import create_extension
from graybox_guides.authoring.models import Version

NEW = {"kind": "any", "id": "bill", "title": "Bill", "set_id": "810", "version": "004030", "functional_group": "in"}
CHARGE = {"segment": "other", "id": "sac", "is_loop": "on", "x12_requirement": "O", "x12_max_use": "25", "most": ""}
AMOUNT = {"element": "other", "reference": "SAC05", "x12_number": "610", "x12_requirement": "M", "x12_type": "N2"}
LENGTHS = {"x12_min_length": "1", "x12_max_length": "15"}


@pytest.fixture
def send(post):
    return post


@pytest.fixture
def bill(client, send):
    client.post(reverse("authoring:new-guide"), NEW)
    version = Version.objects.get(guide="bill")
    send(version, "", form="segment", **CHARGE, x12_area="heading", x12_position="180")
    return version


def test_a_new_guide_takes_any_set_and_version(bill):
    assert 'transaction 810 "Transaction set 810" in X12 004030, functional group IN' in bill.text
    assert "loop SAC [heading 180, O, max 25], repeats" in bill.text


@pytest.mark.parametrize("slip", [{"set_id": "81"}, {"version": "4010"}, {"functional_group": ""}])
def test_a_slip_in_a_new_set_is_shown_at_its_field(client, send, slip):
    assert list(client.post(reverse("authoring:new-guide"), NEW | slip).context["form"].errors) == list(slip)


def test_an_element_is_added_as_a_printed_guide_gives_it(bill, send):
    assert send(bill, "SAC", form="element", **AMOUNT, **LENGTHS, title="Amount", usage="required") == [
        '+   SAC05 "Amount" [610 M N2 1/15], required'
    ]


@pytest.mark.parametrize(
    "slip", [{"reference": "REF02"}, {"x12_min_length": ""}, {"x12_max_length": "0"}, {"x12_max_use": "many"}]
)
def test_a_slip_in_an_element_is_shown_at_its_field(bill, send, slip):
    assert send(bill, "SAC", form="element", **(AMOUNT | LENGTHS | slip)) == []
    assert list(send.reply.context["form"].errors) == list(slip)


def test_a_second_place_of_a_segment_gets_a_tag_and_restates_its_elements(bill, send):
    send(bill, "SAC", form="element", **AMOUNT, **LENGTHS, title="Amount")
    assert send(bill, "", form="segment", **CHARGE, x12_area="summary", x12_position="040") == [
        "+ loop SAC@summary [summary 040, O, max 25], repeats",
        '+   SAC05 "Amount" [610 M N2 1/15], required',
    ]


def test_a_variant_outlives_the_segment_whose_place_it_took(bill, send):
    send(bill, "SAC", form="element", **AMOUNT, **LENGTHS, title="Amount")
    send(bill, "", form="segment", segment="SAC", qualifier="C", most="1", id="not an id")
    assert send(bill, "", "SAC", do="remove")[0] == "- loop SAC [heading 180, O, max 25], repeats"
    assert "loop SAC*C [heading 180, O, max 25]" in bill.text


def test_a_profile_narrows_one_length_and_states_nothing_else(draft, ana, send):
    profile = create_extension("ours", "Ours", "", draft.guide, by=ana)
    as_shown = {"x12_number": "127", "x12_requirement": "M", "x12_type": "AN", "x12_min_length": "1"}
    assert send(profile, "BGN", "BGN02", "x12", **as_shown, x12_max_length="30") == []
    assert send(profile, "BGN", "BGN02", "x12", **as_shown, x12_max_length="20") == [
        "+ segment BGN",
        "+   BGN02 [1/20]",
    ]


def test_a_segments_attributes_are_changed_on_its_own_line(bill, send):
    typed = {"x12_area": "heading", "x12_position": "180", "x12_requirement": "O", "x12_syntax": "r0203, p0304"}
    assert send(bill, "", "SAC", "x12", **typed, x12_max_use=">1")[1:] == [
        "+ loop SAC [heading 180, O, max >1, syntax R0203 P0304], repeats"
    ]
