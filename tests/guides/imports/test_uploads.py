"""From an uploaded document to drafts, and what becomes of the document."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from graybox.importing import MAX_BYTES, find_highlights, importer
from graybox_guides.authoring.actions.creating import create_from_file, start_draft
from graybox_guides.authoring.actions.discarding import bring_back, discard
from graybox_guides.authoring.models import DiscardedDraft, Guide, Version
from graybox_guides.imports import reading, uploading
from graybox_guides.imports.cleanup import delete_unused_documents
from graybox_guides.imports.models import Document, Step
from graybox_guides.workers.kinds import do_next_work
from graybox_site.bodies import body_limit
from tests import lakeside
from tests.lake import LAKE
from tests.site import release

TWO_GUIDES = lakeside.text("Lakeside Enrollment", "Lakeside Drop")


@pytest.fixture
def quickly(monkeypatch):
    """Without the child process, for tests that are about what follows the reading."""
    monkeypatch.setattr(reading, "import_document", importer.import_here)
    monkeypatch.setattr(reading.files, "excerpts_of", lambda *_: {})


def send(client, data, name="lakeside.txt"):
    return client.post("/admin/documents/", {"document": SimpleUploadedFile(name, data)}, follow=True)


def read(client, data=None, name="lakeside.txt"):
    send(client, lakeside.text() if data is None else data, name)
    assert do_next_work()
    return Document.objects.latest("pk")


def create(client, document, *changes):
    """Sends the report's form as it is offered, but for a change to each guide's part."""
    forms = [guide["form"] for guide in client.get(document.get_absolute_url()).context["guides"] if guide["form"]]
    data = {}
    for form, change in zip(forms, changes or [{}] * len(forms), strict=True):
        values = {field.name: field.value() for field in form} | change
        data |= {form.add_prefix(name): value for name, value in values.items() if value}
    return client.post(document.get_absolute_url(), data, follow=True)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def clean_up(monkeypatch, days):
    later = timezone.now() + timedelta(days)
    with monkeypatch.context() as patch:
        patch.setattr("django.utils.timezone.now", lambda: later)
        delete_unused_documents()


def test_a_pdf_waits_for_a_worker_and_its_pages_are_only_for_those_who_see_drafts(ana, signed_in, client):
    assert "Waiting for a worker" in send(ana, lakeside.pdf(), "lakeside.pdf").text
    document = Document.objects.get()
    assert "lakeside.pdf" in ana.get("/admin/").text
    assert do_next_work()
    assert ana.get(document.get_absolute_url(), headers={"X-Poll": "1"}).status_code == 204
    assert "does not name its X12 release" in ana.get(document.get_absolute_url()).text
    assert not Guide.objects.exists()

    screen = create(ana, document)
    version = f"/admin/versions/{Version.objects.get().pk}"
    assert screen.context["highlights"]
    assert ana.get(f"{version}/document/4.png").content.startswith(b"\x89PNG")
    assert "has no page 99" in ana.get(f"{version}/document/99.png").text
    assert ana.get(f"{version}/document/").content == lakeside.pdf()
    assert "7 open items" in ana.get("/admin/").text

    clerk, reviewer = signed_in("cleo", "Clerk"), signed_in("rex", "Reviewer")
    own = [document.get_absolute_url(), f"{document.get_absolute_url()}report.md"]
    for path in (*own, f"{version}/document/4.png", f"{version}/document/", f"{version}/open-items/"):
        assert [each.get(path).status_code for each in (client, clerk, reviewer)] == [302, 403, 200]
        assert "no-store" in ana.get(path)["Cache-Control"]
    assert send(reviewer, b"anything").status_code == 403


def test_a_sentence_is_found_on_its_page_over_a_line_break_and_behind_a_label():
    labelled = f"Lakeside Use: {lakeside.UNIQUE}"
    found = find_highlights(lakeside.pdf(), {4: [lakeside.UNIQUE, labelled, lakeside.BILLED, "?"], 99: ["Late"]})
    first, second = found[4][lakeside.UNIQUE]
    assert 0 < first.top < second.top < 100
    assert first.width > second.width
    assert (found[4][labelled], found[4][lakeside.BILLED], found[4]["?"]) == ([first, second], [], [])


def test_any_other_document_shows_its_lines(ana):
    screen = create(ana, read(ana))
    assert "Sent by the supplier" in dict(screen.context["lines"])[screen.context["item"].at.number]


@pytest.mark.parametrize(("data", "cause"), [(b"", "empty"), (b"%PDF-1.4 cut off", "damaged"), (b"A memo.", "EDISIM")])
def test_bad_input_gets_its_cause_and_leaves_no_file(ana, folder, quickly, data, cause):
    page = ana.get(read(ana, data).get_absolute_url())
    assert cause in page.context["document"].reason
    assert "gave no guide" in page.text
    assert (files_in(folder), Guide.objects.count()) == ([], 0)


def test_a_reader_that_hangs_is_stopped_and_jobs_go_first_meanwhile(ana, monkeypatch):
    monkeypatch.setattr("graybox.importing.limits.MAX_SECONDS", 0.05)
    monkeypatch.setattr(reading, "_SECONDS_BETWEEN_LOOKS", 0.001)
    send(ana, lakeside.pdf())
    turns = []
    assert reading.read_next_document(give_way=lambda: turns.append(1))
    assert "took more than" in Document.objects.get().reason
    assert turns


def test_a_document_past_the_limit_is_refused_before_it_is_kept(ana, folder, monkeypatch):
    limit = body_limit("POST", "/admin/documents/", {"CONTENT_TYPE": "multipart/form-data"})
    assert MAX_BYTES < limit.size < MAX_BYTES * 1.01
    monkeypatch.setattr(uploading, "MAX_BYTES", 3)
    assert limit.refusal in send(ana, b"four").text
    assert (files_in(folder), Document.objects.count()) == ([], 0)


def test_a_document_that_is_deleted_while_it_waits_leaves_nothing(ana, folder):
    send(ana, lakeside.text())
    address = Document.objects.get().get_absolute_url()
    assert "Deleted lakeside.txt" in ana.post(address, {"delete": ""}, follow=True).text
    assert "has been deleted" in ana.get(address, follow=True).text
    assert not do_next_work()
    assert not Document.objects.exists()


def test_of_several_guides_the_analyst_chooses_and_can_come_back_for_the_rest(ana, quickly):
    document = read(ana, TWO_GUIDES)
    assert "Another guide of this document has this id" in create(ana, document, {"id": "a"}, {"id": "a"}).text
    assert "Tick at least one" in create(ana, document, {"wanted": False}, {"wanted": False}).text
    create(ana, document, {"wanted": False, "id": "Not An Id"}, {"id": "drop", "title": 'Our "drop"'})
    assert [(guide.id, guide.title) for guide in Guide.objects.all()] == [("drop", 'Our "drop"')]
    create(ana, document, {"id": "enroll"})
    assert "made the draft meanwhile" in create(ana, document).text
    assert Version.objects.count() == 2


def test_a_taken_id_is_never_used_unless_the_analyst_asks_for_a_new_draft_of_that_guide(ana, quickly):
    create_from_file(LAKE, "lake.guide", by=ana.user)
    document = read(ana, name="lake.txt")
    assert 'value="lake-2"' in ana.get(document.get_absolute_url()).text
    assert "There is already a guide" in create(ana, document, {"id": "lake"}).text
    assert Version.objects.count() == 1
    create(ana, document, {"joins": "lake"})
    assert [version.guide_id for version in Version.objects.all()] == ["lake", "lake"]


def test_the_document_goes_once_its_draft_can_no_longer_be_brought_back(ana, folder, quickly, monkeypatch):
    document = read(ana)
    item = create(ana, document).context["item"]
    draft = Version.objects.get()
    screen = f"/admin/versions/{draft.pk}/open-items/"
    ana.post(f"{screen}?item={item.key}", {"do": "drop"})
    assert "stays for as long as" in ana.post(document.get_absolute_url(), {"delete": ""}).text

    discard(draft, by=ana.user)
    clean_up(monkeypatch, days=29)
    bring_back(DiscardedDraft.objects.get(), by=ana.user)
    assert ana.get(screen).context["document"] == document

    discard(draft, by=ana.user)
    clean_up(monkeypatch, days=31)
    assert (files_in(folder), Document.objects.count(), Step.objects.count()) == ([], 0, 0)


def test_a_document_without_a_draft_waits_a_week(ana, folder, quickly, monkeypatch):
    read(ana)
    clean_up(monkeypatch, days=6)
    assert files_in(folder)
    clean_up(monkeypatch, days=8)
    assert (files_in(folder), Document.objects.count()) == ([], 0)


def test_publishing_warns_of_open_items_and_the_next_draft_still_has_the_document(ana, signed_in, quickly, monkeypatch):
    create(ana, document := read(ana))
    draft = Version.objects.get()
    assert "7 items are still open" in ana.get(f"/admin/versions/{draft.pk}/review/").text
    later = start_draft(release(draft, ana.user, signed_in("boss", "Reviewer", "Publisher").user), by=ana.user)
    clean_up(monkeypatch, days=400)
    assert ana.get(f"/admin/versions/{later.pk}/open-items/").context["document"] == document
