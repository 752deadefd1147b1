"""Files that hold several transaction sets, in several versions of X12."""

import pytest
from click.testing import CliRunner

import graybox
from graybox.catalog import OneGuide, Partner, Partners, installed_catalog
from graybox.cli import main
from graybox.validation import Unpacker, Validation, pack_events
from tests.engine.own_tables import BODY, SHIPMENT, compiled, interchange

ENROLLMENT = 'guide enrollment "Enrollment"\n  transaction 814 in X12 004010\nsegment BGN\n'
REQUEST, SHIP_NOTICE, USAGE = ("814", "BGN*13*R1*20260302"), ("856", BODY), ("867", "BPT*00*U1*20260302")


class BothSets:
    """A market of two sets in two versions."""

    name = "both"

    def __init__(self):
        self.by_set = {each.guide.standard.id: each for each in (compiled(ENROLLMENT), compiled(SHIPMENT))}
        self.covered = {name: each.guide.standard for name, each in self.by_set.items()}

    def choose(self, transaction):
        return self.by_set[transaction.set_id]


MARKET = BothSets()


def segments(reply, *ids):
    return [line.rstrip("~") for line in reply.splitlines() if line.startswith(ids)]


def field(reply, segment, position):
    return [line.split("*")[position] for line in segments(reply, f"{segment}*")]


@pytest.fixture
def guide(tmp_path):
    (path := tmp_path / "enrollment.guide").write_text(ENROLLMENT)
    return path


def old_style(*groups):
    return interchange(*groups, isa11="U", isa12="00401")


def test_each_group_is_answered_in_its_own_version_and_by_its_own_tables():
    late = ("856", BODY.replace("20260302", "20260231").replace("CTT*4", "CTT*X"))
    report = Validation(MARKET).report(interchange(("GE", "004010", REQUEST), ("SH", "005010", late)))
    reply = report.acknowledgment()
    assert (report.findings, [result.valid for result in report.transactions]) == ((), [True, False])
    assert (field(reply, "ISA", 11), field(reply, "ISA", 12)) == (["^"], ["00501"])
    assert field(reply, "GS", 8) == ["004010", "005010"]
    assert segments(reply, "AK4") == ["AK4*3*373*8*20260231", "AK4*1*354*6*X"]


def test_a_version_that_the_guide_does_not_take_is_refused_in_that_version(guide):
    reply = graybox.validate(old_style(("GE", "003040", REQUEST)), guide).acknowledgment()
    assert (field(reply, "GS", 8), len(field(reply, "GS", 4)[0])) == (["003040"], 6)
    assert segments(reply, "AK9") == ["AK9*R*1*1*0*2"]


def test_a_version_that_x12_never_had_is_answered_in_the_guides(guide):
    assert field(graybox.validate(old_style(("GE", "4010", REQUEST)), guide).acknowledgment(), "GS", 8) == ["004010"]


@pytest.mark.parametrize("isa11", ["U", ":", " "])
def test_from_00402_on_isa11_must_be_a_separator(isa11):
    report = Validation(MARKET).report(interchange(("SH", "005010", ("856", BODY.replace("A^B", "A"))), isa11=isa11))
    assert [finding.element for finding in report.findings] == ["ISA11"]
    assert field(report.acknowledgment(), "ISA", 11) == ["^"]


def test_st03_is_taken_only_in_versions_that_have_it():
    edi = interchange(("GE", "004010", REQUEST), ("SH", "005010", SHIP_NOTICE, SHIP_NOTICE, SHIP_NOTICE))
    for header in ("ST*814*0001", "ST*856*0001", "ST*856*0003"):
        edi = edi.replace(header, f"{header}*005010X1")
    assert [result.valid for result in Validation(MARKET).report(edi).transactions] == [False, True, True, True]


def test_a_set_in_another_sets_group_is_refused_every_time():
    report = Validation(MARKET).report(interchange(("SH", "005010", SHIP_NOTICE, REQUEST, REQUEST)))
    assert segments(report.acknowledgment(), "AK5") == ["AK5*A", "AK5*R*6", "AK5*R*6"]


class Shelf:
    """Guides by id, as a site has them."""

    plugins = installed_catalog().plugins

    def __init__(self, *texts):
        self.validator = {each.guide.id: each for each in map(compiled, texts)}.get
        self.has_guide = self.validator


def test_a_partner_has_a_row_for_each_set_and_its_own_version_of_each():
    older = SHIPMENT.replace("guide shipment", "guide older").replace("005010", "004030")
    rows = [("BSN02", "S1", "shipment"), ("ISA06", "402117583", "enrollment"), ("ISA06", "402117583", "older")]
    partners = Partners([Partner(*row) for row in rows], None, Shelf(ENROLLMENT, SHIPMENT, older))
    other = ("856", BODY.replace("*S1*", "*S2*"))
    groups = ("GE", "004010", REQUEST), ("SH", "005010", SHIP_NOTICE, other), ("SH", "004030", other)
    report = Validation(partners).report(interchange(*groups))
    assert report.findings == ()
    assert [result.guide for result in report.transactions] == ["enrollment", "shipment", None, "older"]
    assert segments(report.acknowledgment(), "AK5") == ["AK5*A", "AK5*A", "AK5*R*1", "AK5*A"]


def test_other_sets_are_refused_unless_they_are_to_be_ignored(guide):
    edi = old_style(("PT", "004010", USAGE, USAGE), ("GE", "004010", REQUEST))
    assert not graybox.validate(edi, guide).valid
    report = graybox.validate(edi, guide, others="ignore")
    assert (report.valid, [result.set_id for result in report.transactions]) == (True, ["814"])
    assert report.ignored == report.to_dict()["ignored"] == {"867": 2}
    assert segments(report.acknowledgment(), "AK") == ["AK1*GE*2", "AK2*814*0001", "AK5*A", "AK9*A*1*1*1"]


def test_an_ignored_set_among_covered_ones_is_left_out_of_the_997s_counts(guide):
    reply = graybox.validate(old_style(("GE", "004010", USAGE, REQUEST)), guide, others="ignore").acknowledgment()
    assert segments(reply, "AK2", "AK9") == ["AK2*814*0002", "AK9*A*1*1*1"]


def test_an_interchange_of_only_ignored_sets_gets_no_997(guide):
    assert graybox.validate(old_style(("PT", "004010", USAGE)), guide, others="ignore").acknowledgment() == ""


def test_a_file_that_is_cut_off_in_an_ignored_set_is_not_valid(guide):
    edi = old_style(("GE", "004010", REQUEST), ("PT", "004010", USAGE))
    assert not graybox.validate(edi[: edi.index("*U1")], guide, others="ignore").valid


def test_a_misspelt_choice_is_a_wrong_call(guide):
    with pytest.raises(graybox.GrayboxError, match='"refuse" or "ignore"'):
        graybox.validate("", guide, others="skip")


def test_the_command_says_what_it_ignored(guide):
    edi = old_style(("PT", "004010", USAGE), ("GE", "004010", REQUEST))
    result = CliRunner().invoke(main, ["validate", "-", "--guide", str(guide), "--others", "ignore"], input=edi)
    assert (result.exit_code, result.output.rstrip().endswith("Ignored: 1 of set 867.")) == (0, True)


def test_a_jobs_parts_keep_the_repetition_separator_and_what_was_ignored():
    validation = Validation(OneGuide(MARKET.by_set["856"]), others="ignore")
    packed = pack_events(validation.events(interchange(("SH", "005010", SHIP_NOTICE, USAGE))))
    transaction, group, _ = Unpacker().events(packed)
    assert (validation.judge(transaction).valid, group.ignored_count) == (True, 1)
