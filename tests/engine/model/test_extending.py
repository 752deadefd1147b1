import pytest

import graybox
from tests.support import IOU, MOVE_IN, changed, findings, judge, transaction


@pytest.fixture
def broken_rules(tmp_path):
    def run(differences, body=MOVE_IN):
        (path := tmp_path / "profile.guide").write_text(f'guide profile "Profile"\n  extends tx-814-16\n{differences}')
        return [finding.rule for finding in findings(graybox.validate(transaction(body), path, IOU))]

    return run


def test_an_extension_inherits_everything(broken_rules):
    assert broken_rules("") == []
    assert broken_rules("", changed("REF*Q5", "REF*Q5**1")) == ["esi-id-length"]


def test_a_new_usage_replaces_the_inherited_one(broken_rules):
    assert broken_rules("loop LIN\n  segment REF*PH, required") == ["LIN/REF*PH:usage"]
    assert broken_rules("loop LIN\n  segment REF*SU\n    required when territory is muni-coop", changed("REF*SU")) == []


def test_a_named_rule_is_overridden_or_removed_by_its_id(broken_rules):
    place, short = "loop LIN\n  segment REF*Q5\n    REF03\n      ", changed("REF*Q5", "REF*Q5**1")
    assert broken_rules(place + "rule esi-id-length: has 1 character", short) == []
    assert broken_rules(place + "rule esi-id-length: has 1 character") == ["esi-id-length"]
    assert broken_rules(place + "remove rule esi-id-length", short) == []


def test_codes_are_added_and_removed(broken_rules):
    differences = "loop LIN\n  segment REF*BLT\n    REF02\n      code NONE\n      remove code ESP"
    assert broken_rules(differences, changed("REF*BLT", "REF*BLT*NONE")) == []
    assert broken_rules(differences) == ["LIN/REF*BLT/REF02:codes"]


def test_a_named_list_is_extended(broken_rules):
    body = changed("N4*AUSTIN", "N4*PRISTINA**10000*XK")
    assert broken_rules("", body) == ["country-code"]
    assert broken_rules('codes countries\n  code XK "Kosovo"', body) == []


def test_segments_are_added_and_removed(broken_rules):
    assert broken_rules("loop LIN\n  segment REF*11, required\n    REF02") == ["LIN/REF*11:usage"]
    assert broken_rules("loop LIN\n  remove segment REF*SU") == ["LIN:segments"]


def test_a_change_to_a_part_reaches_every_place_that_includes_it(broken_rules):
    assert broken_rules("part duns-number\n  N104\n    rule ours: starts with 9") == ["ours", "ours"]


def test_guides_that_extend_each_other_are_refused(tmp_path):
    for name, base in ("ab", "ba"):
        (tmp_path / f"{name}.guide").write_text(f'guide {name} "Guide"\n  extends {base}')
    with pytest.raises(graybox.GrayboxError, match="a extends b extends a"):
        graybox.validate("", tmp_path / "a.guide")


def test_a_rule_from_a_part_can_be_overridden_in_one_place(broken_rules):
    assert broken_rules("loop N1*SJ\n  N104\n    rule duns-length: has 2 characters") == ["duns-length"]


def test_a_rule_without_a_name_is_removed_by_its_words(broken_rules):
    part = "part ours\n  has only digits\nsegment BGN\n  BGN02\n    include ours\n"
    assert broken_rules(part) == ["BGN/BGN02:rule"]
    assert broken_rules(part + '    remove rule "has only digits"') == []


def test_a_rule_is_removed_by_its_words_whether_or_not_its_values_are_quoted():
    body = """
        part base
          BGN02
            is not "LIN01" or "A"
        segment BGN
          include base
          BGN02
            remove rule "is not LIN01 or A"
    """
    assert judge(body, "BGN*13*A*20260302").valid


@pytest.mark.parametrize(
    ("differences", "advice"),
    [
        ("loop LIN\n  remove segment REF*SU\n  segment REF*PH\n    required when REF*SU is sent", "has been removed"),
        ("remove loop N1*N1\nloop LIN\n  segment REF*PH\n    required when N1*N1 is sent", "has been removed"),
        ("loop LIN\n  remove segment REF*SU\n  segment REF*PH\n    required when REF*PX is sent", "Did you mean"),
    ],
)
def test_a_removed_segment_is_not_taken_for_a_typing_slip(broken_rules, differences, advice):
    with pytest.raises(graybox.GrayboxError, match=advice):
        broken_rules(differences)
