"""A form's edit changes only its own lines of the text."""

import difflib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from graybox.editing import locations
from graybox.guide.merging import handle
from graybox_guides.authoring.actions.creating import create_extension
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import address
from tests.site import rewrite
from tests.support import changed, enveloped

MENUS = {"word_1": "when", "word_2": "when", "severity": "error"}
PRIORITY = "LIN/REF*PH/REF02"


@pytest.fixture
def post(client, ana):
    """Posts a form about the named item at a place, and gives the lines that came and went."""
    client.force_login(ana)

    def send(version, at, item=None, form=None, **data):
        before, children = version.text, locations(compiled(version).guide)[at].statement.children
        query = {"item": next(n for n, child in enumerate(children) if handle(child).startswith(item))} if item else {}
        reply = client.post(address("edit" if form else "rearrange", version, at=at, form=form, **query), data)
        version.refresh_from_db()
        send.reply = reply
        return [
            line for line in difflib.ndiff(before.split("\n"), version.text.split("\n")) if line[0] in "+-" and line[2:]
        ]

    return send


@pytest.fixture
def profile(draft, ana):
    return create_extension("ours", "Ours", "", draft.guide, by=ana)


@pytest.mark.parametrize(
    ("menus", "rule"),
    [
        ({"kind": "not used", "condition_1": "REF*1W is sent"}, "not used when REF*1W is sent"),
        (
            {"kind": "required", "word_1": "unless", "condition_1": "REF*SU.REF02 is Y", "otherwise": "optional"},
            "required unless REF*SU.REF02 is Y, otherwise optional",
        ),
        ({"kind": "one-of", "codes": "01, 02", "severity": "warning"}, "is 01 or 02, warning"),
        ({"kind": "format", "format": "has only digits", "reject_code": "A13"}, "has only digits, reject with A13"),
        ({"kind": "length", "shortest": 1, "longest": 2}, "has 1 to 2 characters"),
        ({"kind": "same-as", "other": "the request's REF02"}, "is the same as the request's REF02"),
    ],
)
def test_common_rules_come_from_menus_and_open_in_them_again(client, post, draft, menus, rule):
    assert post(draft, PRIORITY, form="rule", **{**MENUS, **menus, "name": "ours"}) == [f"+       rule ours: {rule}"]
    index = [handle(child) for child in locations(compiled(draft).guide)[PRIORITY].statement.children].index("ours")
    assert client.get(address("edit", draft, at=PRIORITY, item=index, form="rule")).status_code == 200


def test_a_heading_is_changed_and_its_comment_kept(post, draft, ana):
    rewrite(draft, '"Priority", optional', '"Priority",   optional # ask ERCOT', ana)
    assert post(draft, "LIN", "REF*PH", "segment", title="Urgency", usage="required", most="2") == [
        '-   segment REF*PH "Priority",   optional # ask ERCOT',
        "+   # ask ERCOT",
        '+   segment REF*PH "Urgency", required, repeats up to 2',
    ]


def test_a_segment_is_added_from_the_x12_tables_moved_and_removed(post, draft):
    original = draft.text
    assert post(
        draft, "N1*N1", form="segment", segment="PER", qualifier="IC", title="Contact", usage="optional", most="1"
    ) == [
        '+   segment PER*IC "Contact", optional',
        '+     PER01 "Contact Function Code", required',
    ]
    post(draft, "N1*N1", "PER*IC", "move", loop="N1*SJ")
    assert {"N1*N1/PER*IC", "N1*SJ/PER*IC"} & locations(compiled(draft).guide).keys() == {"N1*SJ/PER*IC"}
    post(draft, "N1*SJ", "PER*IC", do="remove")
    assert draft.text == original


def test_variants_change_places(post, draft):
    post(draft, "LIN", "REF*PC", do="up")
    assert draft.text.index("segment REF*PC") < draft.text.index("segment REF*BLT")


def test_a_removal_that_breaks_another_line_is_not_saved_unasked(post, draft):
    assert post(draft, "LIN", "REF*Q5", do="remove") == []
    assert "Save anyway" in post.reply.text


def test_what_comes_from_a_part_is_overridden_in_one_place(post, draft):
    assert post(draft, "N1*N1/N3/N302", "address-overflow", "typed", typed="rule address-overflow: not used") == [
        "+     N302",
        "+       rule address-overflow: not used",
    ]
    assert "fact" in draft.text.partition("rule address-overflow")[2][:30]


def test_an_extension_states_only_what_differs_and_can_revert(post, profile):
    assert post(profile, "LIN", "REF*PH", "segment", title="Priority", usage="required", most="1") == [
        "+ loop LIN",
        "+   segment REF*PH, required",
    ]
    assert post(profile, "N1*8R/N102", "The name as", do="remove")[-1].startswith('+     remove note "The name as')
    assert post(profile, "LIN/REF*BLT/REF02", "LDC", do="remove")[-1] == "+       remove code LDC"
    assert post(profile, "LIN", "REF*PH", do="revert") == ["-   segment REF*PH, required"]
    assert post(profile, "", form="list", name="rates", title="rates") == ['+ codes rates "rates"']
    assert compiled(profile).mistakes == ()


def test_a_code_that_is_there_is_not_added_twice(post, draft):
    assert post(draft, "LIN/REF*SU/REF02", form="code", code="Y", description="Again") == []
    assert "There is already" in post.reply.text


def test_an_import_changes_nothing_until_it_is_applied(client, post, draft):
    url = address("import-codes", draft, at="LIN/REF*BLT/REF02")
    upload = SimpleUploadedFile("codes.csv", "Code;Meaning\r\nESP;Rétailer\r\nNEW;=1+1\r\n".encode("cp1252"))
    reply = client.post(url, {"file": upload})
    assert "1 to add, 1 to change, 2 to remove" in reply.text
    assert Version.objects.get(pk=draft.pk).text == draft.text
    client.post(address("text", draft), {"text": reply.context["text"], "revision": draft.revision})
    exported = client.get(f"{draft.get_absolute_url()}codes.csv?at=LIN/REF*BLT/REF02").text
    assert exported.splitlines()[1:] == ["ESP,Rétailer", "NEW,'=1+1"]
    assert "Nothing was changed" in client.post(url, {"file": SimpleUploadedFile("a.csv", b"code,name\nA,1\nA,2")}).text


def test_a_trial_is_kept_with_its_verdict_in_the_guides_own_delimiters(client, post, draft):
    edi = enveloped(changed("REF*Q5", "REF*Q5**1")).replace("*", "|")
    client.post(address("trial", draft), {"edi": edi, "context.territory": "iou", "keep": "1", "title": "Short"})
    draft.refresh_from_db()
    example = compiled(draft).guide.examples[-1]
    assert (example.title, example.breaks, example.context) == ("Short", "esi-id-length", {"territory": "iou"})
    assert "REF*Q5**1~" in example.edi


def test_every_fourth_page_of_three_large_guides_opens(client, ana):
    client.force_login(ana)
    for version in Version.objects.filter(guide__in=["naesb-814", "ca-sdge-814", "nh-814"]):
        pages = {location.page for location in locations(compiled(version).guide).values()}
        assert {client.get(address("workbench", version, at=page)).status_code for page in sorted(pages)[::4]} == {200}
