"""The Word file, and the redline's tracked changes."""

import io
import random
from copy import deepcopy
from dataclasses import replace

import docx
import pytest
from click.testing import CliRunner

from graybox.cli import main
from graybox.language import GuideError
from graybox_guides.documents.blocks import plain_text
from graybox_guides.documents.changes import ChangeControlEntry
from graybox_guides.documents.document import build_document
from graybox_guides.documents.redline import build_redline
from graybox_guides.documents.word import document_docx
from tests.guides.publishing.printing import GUIDE, W, html_text, page_of, pdf_text, word_part
from tests.support import compile_guide

REVISED = (
    GUIDE.replace('version "2.0"', 'version "2.1"')
    .replace("unless state is nj", "unless state is nj or pa")
    .replace("| LDC | The utility |", "| LDC | The utility alone |\n  > | ESP | The supplier |")
    .replace("  > 4. Wait.\n", "  > 4. Call.\n  > 5. Wait.\n")
    .replace('    code 11 "Response"\n', "")
    .replace('closing section maryland "Maryland notes" when state is md\n  > Send a contract date.\n', "")
    + '    REF03 "Remark", optional\n      note "Rarely sent."\n'
    + '\n  segment DTM*150 "Start"\n    DTM02 "Date", required\n'
)


def settled(body, *, accept):
    """As Word's Accept All or Reject All leaves it."""
    body, dropped = deepcopy(body), f"{W}del" if accept else f"{W}ins"
    for mark in list(body.iter(dropped)):
        holder = mark.getparent()
        if holder.tag == f"{W}trPr":
            (table := holder.getparent().getparent()).remove(holder.getparent())
            if table.find(f"{W}tr") is None:
                table.getparent().remove(table)
        elif holder.tag == f"{W}rPr":  # without its mark, a paragraph would run into the next, so it must be empty
            paragraph = holder.getparent().getparent()
            assert all(run.getparent().tag == dropped for run in paragraph.iter(f"{W}r"))
            paragraph.getparent().remove(paragraph)
        else:
            holder.remove(mark)
    return body


def pages_in(body):
    """By heading: the style and the text of each paragraph under it, and where each row starts."""
    pages, lines = [], []
    for each in body.iter(f"{W}p", f"{W}tr"):
        style = "row" if each.tag == f"{W}tr" else each.find(f"{W}pPr/{W}pStyle").get(f"{W}val")
        text = "" if style == "row" else "".join(t.text for t in each.iter(f"{W}t", f"{W}delText"))
        if style in ("Heading1", "Heading2", "SegmentHeading"):
            pages.append((text, lines := []))
        elif style != "AfterTable":
            lines.append((style, text))
    return pages


def assert_tracked_faithfully(old, new):
    redline = build_redline(old, new)
    marked = word_part(document_docx(replace(redline, parts=redline.parts[1:])))
    wholes = [
        [page for page in pages_in(word_part(document_docx(build_document(side)))) if page[0] not in NOT_REDLINED]
        for side in (old, new)
    ]
    for accept, whole, other in ((False, *wholes), (True, *reversed(wholes))):
        pages = [page for page in pages_in(settled(marked, accept=accept)) if page[0] != "Cover"]
        assert [page for page in pages if page not in whole] == []
        assert [page for page in whole if page not in other and page not in pages] == []
    return redline


NOT_REDLINED = ("Summary of changes", "Data dictionary")


def test_accepting_all_changes_gives_the_new_text_and_rejecting_them_the_old():
    redline = assert_tracked_faithfully(compile_guide(GUIDE), compile_guide(REVISED))
    (segments,) = (part for part in redline.parts if part.anchor == "segments")
    assert [plain_text(part.title) for part in segments.parts] == [
        "BGN Beginning",
        "REF*12 Account number",
        "DTM*150 Start",
    ]


def test_a_bundled_profile_is_tracked_against_its_sibling(catalog):
    old, new = (catalog.validator(f"naesb-814-{name}") for name in ("drop-response", "cancel-response"))
    assert_tracked_faithfully(compile_like(catalog, old, new), new)


def compile_like(catalog, validator, other):
    """Under the other's id, as if it were an earlier version of it."""
    return compile_guide(catalog.export(validator.guide.id).replace(validator.guide.id, other.guide.id))


@pytest.mark.parametrize("seed", range(12))
def test_any_edit_is_tracked_faithfully(seed):
    chance, sides = random.Random(seed), []
    while len(sides) < 2:
        lines = [line for line in REVISED.split("\n") if not line.startswith("  ") or chance.random() > 0.06]
        text = "\n".join(lines).replace(chance.choice(["Account", "digits", "Request", "the site"]), "Other words")
        try:
            sides.append(compile_guide(text))
        except GuideError:
            continue
    assert_tracked_faithfully(*sides)


def test_a_change_is_tracked_word_by_word_under_its_change_control():
    entry = ChangeControlEntry("2.1", "CC-41", "Pennsylvania asked for it.")
    redline = build_redline(compile_guide(GUIDE), compile_guide(REVISED), (entry,), watermark="DRAFT")
    body = word_part(file := document_docx(redline))
    marks = list(body.iter(f"{W}ins", f"{W}del"))
    assert " or Pennsylvania" in ["".join(mark.itertext()) for mark in marks]
    assert {mark.get(f"{W}author") for mark in marks} == {"CC-41"}
    assert len({mark.get(f"{W}id") for mark in marks}) == len(marks)
    assert pages_in(body)[0][1][5:8] == [("TableText", each) for each in ("2.1", "CC-41", entry.reason)]
    assert word_part(file, "header-default").xpath("//@string") == ["DRAFT"]
    assert "<ins> or Pennsylvania</ins>" in page_of(redline)
    assert all("CC-41Pennsylvaniaaskedforit." in read(redline) for read in (html_text, pdf_text))


def test_the_file_has_styles_headings_contents_shading_and_repeating_heads():
    file = document_docx(build_document(compile_guide(GUIDE)))
    opened, body, styles = docx.Document(io.BytesIO(file)), word_part(file), word_part(file, "styles")
    assert "Billing options" in [each.text for each in opened.paragraphs if each.style.name == "Heading 1"]
    assert opened.core_properties.title == "Lake enrollment"
    assert len(opened.inline_shapes) == 2
    used = {each.get(f"{W}val") for each in body.iter(f"{W}pStyle", f"{W}rStyle", f"{W}tblStyle")}
    assert {"GrayBox", "Rule", "TOC2"} <= used <= {style.get(f"{W}styleId") for style in styles}
    assert [each.text.split()[0] for each in body.iter(f"{W}instrText")] == ["TOC"]
    heads = [row for row in body.iter(f"{W}tr") if "".join(row.itertext()) == "ElementNameUsageX12"]
    assert [row.find(f"{W}trPr/{W}tblHeader") is not None for row in heads] == [True] * 3
    bookmarks = [each.get(f"{W}name") for each in body.iter(f"{W}bookmarkStart")]
    assert {link.get(f"{W}anchor") for link in body.iter(f"{W}hyperlink")} - {None} <= set(bookmarks)
    assert len(bookmarks) == len(set(bookmarks))


def test_diff_writes_the_redline(tmp_path):
    for name, text in (("old", GUIDE), ("new", REVISED)):
        (tmp_path / f"{name}.guide").write_text(text, encoding="utf-8")
    call = ["diff", str(tmp_path / "old.guide"), str(tmp_path / "new.guide"), "--change-control", "CC-7", "Asked for."]
    assert "--change-control is for a redline" in CliRunner().invoke(main, call).output
    assert "ends in .docx or .pdf" in CliRunner().invoke(main, [*call, "--redline", "a.doc"]).output
    CliRunner().invoke(main, [*call, "--redline", str(tmp_path / "redline.docx")], catch_exceptions=False)
    assert word_part((tmp_path / "redline.docx").read_bytes()).find(f".//{W}ins").get(f"{W}author") == "CC-7"
