"""The workbench's forms for notes, sections, pictures and the cover, and the redline of a draft."""

import io
import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from graybox.analysis import compare
from graybox.language import MAX_PICTURE_BYTES
from graybox_guides.authoring.actions.saving import describe
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.views.base import address
from graybox_guides.documents.pictures import fitted_to_a_guide
from tests.guides.authoring.forms import index_of
from tests.guides.publishing.printing import W, picture_bytes, word_part
from tests.site import in_force, rewrite
from tests.support import TEXAS

ZIP = "N1*8R/N4"


def changes(draft):
    return [f"{one.subject}: {one.summary}" for one in compare(compiled(in_force(TEXAS)).guide, compiled(draft).guide)]


def test_a_note_without_markup_stays_in_quotes_and_any_other_becomes_markdown(draft, post):
    assert post(draft, ZIP, form="note", note="Send REF*12\r\nand REF*45.") == ['+     note "Send REF*12 and REF*45."']
    assert post(draft, ZIP, form="note", note="- One\r\n- Two", audience="when territory is iou") == [
        "+     note when territory is iou",
        "+       > - One",
        "+       > - Two",
    ]


def test_a_stored_note_that_looks_like_markdown_is_edited_as_the_text_that_it_is(draft, post, client, ana):
    rewrite(draft, "\nrule no-select", '\nnote "1. Send *all* of [it]"\nrule no-select', ana)
    page = client.get(address("edit", draft, at="", form="note", item=index_of(draft, "", "1. Send")))
    shown = page.context["form"].initial["note"]
    assert post(draft, "", "1. Send", form="note", note=shown) == []
    assert post(draft, "", "1. Send", form="note", note=f"{shown} now")[-1] == '+ note "1. Send *all* of [it] now"'


def test_a_section_is_previewed_added_moved_and_removed(draft, post, client):
    fields = {"title": "2nd steps", "markdown": "See [the zip](#N403) and [this](#nothing).", "position": "closing"}
    preview = client.post(address("edit", draft, at="", form="section"), fields, headers={"X-Preview": "1"}).text
    assert "<h3>" in preview
    assert "links to &quot;nothing&quot;, but the guide has no such segment" in preview
    assert post(draft, "", form="section", **fields)[0] == '+ closing section section-2nd-steps "2nd steps"'
    assert post.reply.url.endswith("sections%2Fsection-2nd-steps")
    post(draft, "", form="section", title="Last", markdown="Done.", position="closing")
    post(draft, "", "last", do="up")
    assert [section.title for section in compiled(draft).guide.prose.sections][-2:] == ["Last", "2nd steps"]
    assert "Last" in client.get(address("workbench", draft, at="sections/last")).text
    assert post(draft, "", "last", do="remove") == ['- closing section last "Last"', "-   > Done."]
    assert changes(draft) == ["The section “2nd steps”: Added, after the segments."]


def test_an_uploaded_picture_becomes_the_logo(draft, post, client):
    post(draft, "", form="picture", file=SimpleUploadedFile("a.png", b"<svg/>"), description="Ours")
    assert "not a PNG or JPEG file" in post.reply.text
    post(
        draft, "", form="picture", file=SimpleUploadedFile("Our Logo.JPG", picture_bytes(kind="JPEG")), description="A"
    )
    assert post(draft, "", "our-logo", form="picture", description="Ours")[-1] == '+ picture our-logo "Ours"'
    cover = client.get(address("edit", draft, at="", form="cover")).context["form"].initial
    fields = {
        **cover,
        "publisher": "TX SET",
        "logo": "our-logo",
        "history": f"{cover['history']}\n5.0 | 2027-03 | New.",
    }
    assert sorted(post(draft, "", form="cover", **fields)) == [
        "+   logo our-logo",
        '+   publisher "TX SET"',
        '+   revision "5.0", dated 2027-03: "New."',
    ]
    assert 'alt="Ours"' in client.get(f"{draft.get_absolute_url()}preview/").text
    assert "The guide: Its change history is revised." in changes(draft)
    assert post(draft, "", form="cover", **{**fields, "history": "5.0 | March"}) == []
    assert "“March” is not a date" in post.reply.text


def test_a_large_picture_is_scaled_to_fit_the_text():
    noise = Image.frombytes("RGB", (600, 600), random.Random(0).randbytes(600 * 600 * 3))
    noise.save(file := io.BytesIO(), "PNG")
    assert len(fitted_to_a_guide(file.getvalue())) <= MAX_PICTURE_BYTES < len(file.getvalue())


@pytest.mark.usefixtures("post")
def test_a_draft_has_a_redline_in_word_under_its_change_control(draft, client, ana):
    describe(draft, by=ana, label="5.0", effective_date=None, change_controls=[("2026-114", "Priority is needed.")])
    draft.refresh_from_db()
    rewrite(draft, '"Priority", optional', '"Priority", required', ana)
    assert f"{draft.get_absolute_url()}redline.docx" in client.get(address("review", draft)).text
    body = word_part(client.get(f"{draft.get_absolute_url()}redline.docx").content)
    assert {"".join(mark.itertext()) for mark in body.iter(f"{W}ins")} >= {"Required", "5.0"}
    assert {mark.get(f"{W}author") for mark in body.iter(f"{W}del")} == {"2026-114"}
