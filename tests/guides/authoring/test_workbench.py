"""A form's edit changes only its own lines of the text."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from graybox.editing import locations
from graybox.model.merging import handle
from graybox_guides.authoring.actions.creating import create_extension, start_draft
from graybox_guides.authoring.actions.discarding import discard
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.authoring.trials import run_trial
from graybox_guides.authoring.views.base import address
from tests.guides.authoring.forms import index_of
from tests.site import in_force, rewrite
from tests.support import IOU, VIRGINIA, changed, enveloped, findings, transaction

MENUS = {"word_1": "when", "word_2": "and", "severity": "error"}
PRIORITY = "LIN/REF*PH/REF02"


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
        ({"kind": "one-of", "codes": "01 to 03 or 07"}, "is 01, 02, 03 or 07"),
        ({"kind": "one-of", "codes": "02 to 99"}, "has 2 digits and is at least 02 and is at most 99"),
        (
            {
                "kind": "required",
                "condition_1": "REF*1W is sent",
                "word_2": "or",
                "condition_2": "REF*SU.REF02 is Y",
                "word_3": "and",
                "condition_3": "territory is iou",
                "word_4": "unless",
                "condition_4": "REF*1W is not sent",
            },
            "required when (REF*1W is sent or REF*SU.REF02 is Y) and territory is iou unless REF*1W is not sent",
        ),
        ({"kind": "format", "format": "has only digits", "reject_code": "A13"}, "has only digits, reject with A13"),
        ({"kind": "length", "shortest": 1, "longest": 2}, "has 1 to 2 characters"),
        ({"kind": "same-as", "other": "the request's REF02"}, "is the same as the request's REF02"),
    ],
)
def test_common_rules_come_from_menus_and_open_in_them_again(client, post, draft, menus, rule):
    lines = post(draft, PRIORITY, form="rule", **{**MENUS, **menus, "name": "ours"})
    assert " ".join(line[1:].strip() for line in lines) == f"rule ours: {rule}"
    index = [handle(child) for child in locations(compiled(draft).guide)[PRIORITY].statement.children].index("ours")
    assert client.get(address("edit", draft, at=PRIORITY, item=index, form="rule")).status_code == 200


def test_what_the_menus_have_built_opens_in_the_editor(client, draft, ana):
    client.force_login(ana)
    menus = {**MENUS, "kind": "format", "format": "has only digits", "name": "ours"}
    preview = client.post(address("edit", draft, at=PRIORITY, form="rule"), menus, headers={"X-Preview": "1"})
    editor = client.get(address("edit", draft, at=PRIORITY, form="typed", **{"so-far": preview.context["so_far"]}))
    assert "rule ours: has only digits</textarea>" in editor.text


def test_a_code_opens_in_its_form(client, draft, ana):
    client.force_login(ana)
    at = "LIN/REF*PH/REF01"
    form = client.get(address("edit", draft, at=at, item=index_of(draft, at, "PH"), form="code"))
    assert 'value="PH"' in form.text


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


def confirm(client, reply):
    """Presses "Save anyway"."""
    return client.post(reply.wsgi_request.get_full_path(), dict(reply.context["carried"]), follow=True)


def test_a_removal_names_the_rules_that_depend_on_it_and_the_history_says_what_went(client, post, draft):
    assert post(draft, "LIN", "REF*Q5", do="remove") == []
    (consequence,) = post.reply.context["consequences"]
    assert {remark.page for remark in consequence.remarks} == {"", "N1*8R/N4", "N1*8R/PER*PN"}
    assert "Save anyway" in post.reply.text
    confirm(client, post.reply)
    assert draft.saves.first().summary == "Removed REF*Q5 in LIN"


def test_a_loop_is_not_taken_unasked_and_st_not_at_all(post, draft):
    assert post(draft, "", "N1*N1", do="remove") == []
    assert "The whole loop goes" in post.reply.text
    assert post(draft, "", "ST", do="remove") == []


def test_a_rule_is_not_pointed_elsewhere_unasked_even_by_way_of_a_broken_text(client, post, ana):
    draft = start_draft(in_force(VIRGINIA), by=ana)
    text = draft.text.replace("  situation request ", "  situation asked ")
    for revision, sent in enumerate([text + "segmnt", text], start=1):
        reply = client.post(address("text", draft), {"text": sent, "revision": revision})
    assert "would come to mean the situation request of the guide as a whole" in reply.text
    assert draft.saves.count() == 2
    assert "Saved." in confirm(client, reply).text


def test_moving_a_segment_does_not_count_as_pointing_its_own_rules_elsewhere(post, draft):
    post(draft, "N1*N1", form="typed", typed="segment PER*IC\n  PER03\n  PER04\n    required when PER03 is sent")
    post(draft, "N1*N1", "PER*IC", "move", loop="N1*SJ")
    assert draft.saves.first().summary == "Moved PER*IC in N1*N1 to N1*SJ"


def test_going_back_over_a_colleagues_save_asks_and_the_history_says_what_went(client, post, draft, staff):
    rewrite(draft, "segment BGN", 'note "Ben was here."\n\nsegment BGN', staff("ben", "Analyst"))
    reply = client.post(draft.saves.last().get_absolute_url(), {"revision": draft.revision})
    assert "Save 2, by ben" in reply.text
    confirm(client, reply)
    assert draft.saves.first().summary == "Returned to save 1. Removed the note “Ben was here.”"


def test_a_rule_added_meanwhile_is_not_broken_unasked(client, post, draft, staff):
    opened = address("rearrange", draft, at="N1*8R", item=index_of(draft, "N1*8R", "PER*PN"), revision=draft.revision)
    rule = "segment BGN", "rule ours: N1*8R.PER*PN is sent\n\nsegment BGN"
    rewrite(draft, *rule, staff("cy", "Analyst"))
    reply = client.post(opened, {"do": "remove"})
    assert "Together with what was saved meanwhile" in reply.text
    assert "rule ours" in reply.text


def test_a_context_key_and_a_situation_come_from_forms_and_are_renamed(post, draft):
    values = "north: Northern Power\r\n\r\nLake Side"
    assert post(draft, "", form="context", name="utility", title="the utility", kind="choice", values=values) == [
        '+ context utility "the utility"',
        '+   value north "Northern Power"',
        '+   value lake-side "Lake Side"',
    ]
    post(draft, "context/utility", form="group", name="co-op", title="a co-operative", members=["north"])
    rows = {"condition_1": "utility is north", "word_2": "unless", "condition_2": "REF*1W is sent"}
    assert post(draft, "LIN", form="situation", name="northern", title="a northern line", **rows) == [
        '+   situation northern "a northern line": utility is north and not REF*1W is sent'
    ]
    assert [line for line in post(draft, "context/utility", "north", "rename", name="up") if line[0] == "+"] == [
        '+   value up "Northern Power"',
        '+   group co-op "a co-operative": up',
        '+   situation northern "a northern line": utility is up and not REF*1W is sent',
    ]


def test_the_menus_offer_a_range_of_codes_whole(client, post, draft):
    menu = client.get(address("edit", draft, at="LIN/REF*SU", form="rule")).context["form"].fields["condition_1"]
    choice = next(value for value, label in dict(menu.choices)["Code"] if "is 02 to 99: Priority" in label)
    post(draft, "LIN/REF*SU", form="rule", **MENUS, kind="not used", condition_1=choice, name="ours")
    for priority, is_broken in (("01", False), ("02", True), ("57", True), ("99", True)):
        report = run_trial(compiled(draft), transaction(changed("REF*SU", f"REF*PH*{priority}", "REF*SU*N")), IOU)
        assert ("ours" in [finding.rule for finding in findings(report)]) == is_broken


def test_several_codes_are_never_taken_as_one(post, draft):
    for typed in ("B or C", "B C", "9 to 1", "01 to 09, X"):
        assert post(draft, PRIORITY, form="code", code=typed) == []
        assert "code" in post.reply.context["form"].errors
    rule = {**MENUS, "kind": "one-of", "codes": 'B or OR; "C D", or 10 to 99', "name": "ours"}
    assert post(draft, "LIN/REF*1W/REF03", form="rule", **rule) == [
        '+       rule ours: is B, "OR" or "C D" or (has 2 digits and is at least 10 and is at most 99)'
    ]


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


def test_a_segment_removed_from_a_profile_stays_visible_and_reverts_alone(client, post, profile):
    empty = profile.text
    post(profile, "N1*N1/N3", form="note", note="Ours.")
    with_note = profile.text
    post(profile, "LIN", "REF*1W", do="remove")
    page = client.get(address("workbench", profile, at="LIN"))
    assert (page.context["panel"].removed, page.context["panel"].head.is_override) == ([("segment", "REF*1W")], False)
    assert [entry["label"] for entry in page.context["tree"] if entry["origin"] == "removed"] == ["REF*1W"]
    assert client.get(address("download", profile, differences="")).text == profile.text
    post(profile, "LIN", do="restore", kind="segment", name="REF*1W")
    assert profile.text == with_note
    post(profile, "", "N1*N1", "segment", title="Ours", usage="optional", most="1")
    post(profile, "", "N1*N1", do="revert")
    assert profile.text == with_note
    post(profile, "N1*N1/N3", "Ours.", do="remove")
    assert profile.text == empty


def test_a_form_that_changes_nothing_does_not_say_saved(client, post, profile):
    assert post(profile, "LIN", "REF*PH", "segment", title="", usage="optional", most="1") == []
    assert "which is inherited" in post.reply.text
    assert post(profile, "LIN", "REF*PH", "segment", title="Priority", usage="optional", most="1") == []
    assert "Nothing changed" in client.get(post.reply["Location"]).text
    note = "The name as the retailer's system holds it."
    assert post(profile, "N1*8R/N102", note, "note", note=note) == []


def test_a_mistake_in_the_base_is_cited_by_its_rule_and_place(client, post, profile):
    rewrite(
        profile,
        "extends tx-814-16",
        "extends tx-814-16\n\nloop LIN\n  remove segment REF*Q5",
        profile.saves.get().author,
    )
    (problem, *_) = client.get(address("text", profile)).context["problems"]
    assert problem.subject.startswith("the key “ESI ID” (tx-814-16 4.0A, line ")


def test_the_analyst_chooses_an_imports_columns_and_sees_the_errors_that_it_brings(client, post, draft):
    url = address("import-codes", draft, at="N1*8R/N4/N403")
    rates = f"ID,Rate,Name\n1,{'R' * 80},Too long\n2,GS,General\n"
    first = client.post(url, {"file": SimpleUploadedFile("rates.csv", rates.encode())}).context
    assert (first["columns"], sorted(first["headings"])) == (("ID", "Name"), ["ID", "Name", "Rate"])
    again = client.post(url, {"content": first["content"], "code_column": "Rate", "description_column": "Name"})
    assert 'code GS "General"' in again.context["text"]
    assert any("R" * 20 in error.text for error in again.context["new_errors"])
    unknown = client.post(url, {"file": SimpleUploadedFile("a.csv", b"Tariff,Zone,Text\nA,1,Small\n")})
    assert unknown.context["headings"] == ("Tariff", "Zone", "Text")


def test_a_form_sent_to_a_discarded_draft_is_saved_once_the_draft_is_brought_back(client, post, profile, ana):
    url = address("edit", profile, at="BGN", form="note", revision=1)
    discard(profile, by=ana)
    assert not Guide.objects.filter(pk="ours").exists()
    page = client.post(url, {"note": "Typed meanwhile."})
    assert "ana discarded ours 1.0" in page.text
    client.post(url, {**dict(page.context["carried"]), "bring-back": ""})
    assert 'note "Typed meanwhile."' in Version.objects.get(guide="ours").text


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
