import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass, replace
from datetime import date
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

from graybox.catalog.installed import installed_catalog
from graybox.language import statements as s
from graybox.model.resolving import Assumption
from graybox.model.scope import Scope
from graybox_guides.documents.document import build_document
from graybox_guides.documents.pdf import guide_pdf, redline_pdf
from graybox_guides.documents.redline import ChangeControlEntry, redline
from graybox_guides.documents.sections import CodeRow, CodeTable, Sentence

SMALL = "naesb-814-cancel-request"
MARKUP = '#panic("x") *bold* _it_ $x$ `raw` <label> @ref ] \\ // -- ~ /*'


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


def pages_of(pdf):
    return [squeezed(page.extract_text()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return "".join(pages_of(pdf))


def guide(guide_id):
    return installed_catalog().validator(guide_id).guide


@cache
def small_document():
    return build_document(installed_catalog().validator(SMALL))


def small_redline(**options):
    entry = ChangeControlEntry("2", "CC-41", "The market asked for it.")
    return redline(guide("naesb-814-cancel-response"), guide(SMALL), (entry,), **options)


def with_first_section(**changes):
    document = small_document()
    return replace(document, sections=(replace(document.sections[0], **changes),), examples=())


def with_every_text(value, text):
    if isinstance(value, tuple):
        return tuple(with_every_text(item, text) for item in value[:2])
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name != "kind"]
        return replace(value, **{name: with_every_text(getattr(value, name), text) for name in names})
    return text if isinstance(value, str) else value


def is_usage_column(rule, place):
    statement = rule.statement
    is_plain = isinstance(statement.requirement, s.Usage) and not (statement.guards or statement.id or statement.reason)
    return bool(place.element) and is_plain


def code_wordings(codes):
    for code in codes.entries:
        values = ",".join(word.text for word in code.values) + (f"to{code.last.text}" if code.last else "")
        yield values + (code.title or "")


def wordings(compiled):
    for scope in Scope.of(compiled).walk():
        yield scope.node.label + scope.node.title if scope.node.id else compiled.title
        for place in (scope, *scope.elements()):
            if element := place.element:
                names = f"{element.reference}{element.title}{element.table.number}{element.table.name}"
                yield names + Assumption(compiled).usage(place)
                yield from code_wordings(element.codes)
            for rule in place.rules:
                if not is_usage_column(rule, place):
                    # After a conditional usage, a plain "Optional." is printed as "Otherwise optional."
                    yield place.sentence(rule).replace("Optional.", "ptional.") + rule.id
                for name in rule.lists_used:
                    yield from code_wordings(compiled.code_lists[name])


@pytest.mark.parametrize("guide_id", [listing.id for listing in installed_catalog().listings()])
def test_every_rule_element_and_code_is_printed(catalog, guide_id):
    validator = catalog.validator(guide_id)
    document = build_document(validator)
    # The parts left out repeat the names, so they could hide a gap, and they are slow to read back.
    text = text_of(guide_pdf(replace(document, examples=(), dictionary=replace(document.dictionary, rows=()))))
    assert [wording for wording in wordings(validator.guide) if squeezed(wording) not in text] == []


def test_the_same_input_gives_the_same_bytes_in_any_thread():
    documents = [replace(small_document(), version=version) for version in "1212"]
    with ThreadPoolExecutor(4) as pool:
        first, second, *again = pool.map(guide_pdf, documents)
    assert [first, second] == again
    assert first != second
    assert redline_pdf(small_redline()) == redline_pdf(small_redline())
    assert PdfReader(BytesIO(first)).metadata.creation_date is None


def test_the_cover_says_what_the_reader_holds(catalog):
    validator = catalog.validator("tx-814-16")
    document = build_document(validator, Assumption(validator.guide, {"territory": "iou"}), effective=date(2026, 3, 1))
    cover = PdfReader(BytesIO(guide_pdf(document))).pages[0]
    for fact in (document.title, document.version, "1 March 2026", document.source, document.notice, document.view):
        assert squeezed(fact) in squeezed(cover.extract_text())
    assert (cover.mediabox.width, cover.mediabox.height) == (612, 792)
    assert all("SourceSansPro" in font["/BaseFont"] for font in cover["/Resources"]["/Font"].get_object().values())


def test_the_outline_has_each_part_and_segment_but_no_empty_part():
    document = replace(small_document(), reject_codes=())
    outline = PdfReader(BytesIO(guide_pdf(document))).outline
    titles = [entry.title if not isinstance(entry, list) else None for entry in outline]
    assert titles[:3] == ["Contents", "Summary of changes", "How to read this guide"]
    assert {"Structure", "Data dictionary", "Examples"} <= set(titles)
    assert not {"Code lists", "Reject codes"} & set(titles)
    segments = outline[titles.index("Segments") + 1]
    assert [entry.title for entry in segments] == [f"{each.label} {each.title}" for each in document.sections]


def test_a_draft_is_watermarked_on_every_page():
    assert all("DRAFT" in page for page in pages_of(guide_pdf(replace(small_document(), watermark="DRAFT"))))
    assert all("DRAFT" in page for page in pages_of(redline_pdf(small_redline(watermark="DRAFT"))))
    assert "DRAFT" not in text_of(guide_pdf(small_document()))


def test_the_summary_of_changes_has_the_change_controls_or_says_that_this_is_the_first():
    assert "Thisisthefirstversion." in text_of(guide_pdf(small_document()))
    changes = small_redline()
    text = text_of(guide_pdf(replace(small_document(), changes=changes)))
    assert "CC-41Themarketaskedforit." in text
    assert all(squeezed(change.summary) in text for change in changes.changes)


def test_a_redline_gives_each_change_its_risk_and_the_wording_that_its_summary_lacks():
    changes = small_redline()
    text = text_of(redline_pdf(changes))
    for change in changes.changes:
        risk = "May reject what passed before" if change.may_reject else "Rejects nothing new"
        assert squeezed(change.subject) in text
        assert squeezed(change.summary + (change.rule or "") + risk) in text
    reworded = replace(changes.changes[0], summary="Reworded.", before="Old words.", after="New words.")
    assert "Oldwords.Newwords." in text_of(redline_pdf(replace(changes, changes=(reworded,))))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (MARKUP, MARKUP),
        ("a\x00b\x1bc\ud800d\u202e", "a[U+0000]b[U+001B]c[U+D800]d[U+202E]"),
        ("Ωж é ≤", "Ωж é ≤"),
        ("電力 😀", "[U+96FB][U+529B] [U+1F600]"),
    ],
    ids=["markup", "controls", "symbols", "not in the font"],
)
def test_what_an_analyst_types_stays_text(typed, printed):
    assert squeezed(printed) in text_of(guide_pdf(with_first_section(sentences=(Sentence(typed, "note"),))))


@pytest.mark.parametrize("text", [MARKUP + " 電力 😀 שלום \x00\ud800", "", "\n", "é" * 300], ids=range(4))
def test_no_text_in_any_field_stops_the_export(text):
    document = replace(small_document(), changes=small_redline())
    assert guide_pdf(with_every_text(document, text)).startswith(b"%PDF")
    assert redline_pdf(with_every_text(document.changes, text)).startswith(b"%PDF")


def test_repeated_and_missing_anchors_do_not_stop_the_export():
    document = small_document()
    assert guide_pdf(replace(document, sections=document.sections[:2] * 2)).startswith(b"%PDF")


def test_a_long_box_and_a_long_code_list_run_on_over_pages():
    sentences = tuple(Sentence(f"Sentence {n}.", "rule", f"rule-{n}") for n in range(120))
    codes = CodeTable("", "", tuple(CodeRow(f"C{n}", f"Meaning {n}.", ()) for n in range(120)))
    element = replace(small_document().sections[0].elements[0], sentences=sentences, code_tables=(codes,))
    pages = pages_of(guide_pdf(with_first_section(elements=(element,))))
    for word in ("Sentence", "Meaning"):
        holding = [page for page in pages if re.search(rf"{word}\d", page)]
        assert len(holding) >= 2
        assert all("ElementNameUsageX12" in page for page in holding)
        assert all(f"{word}{n}." in "".join(holding) for n in range(120))


def test_a_long_example_is_copied_as_it_was_written():
    example = "N1*8S*BLUE-RIDGE-POWER*1*402117583**40"
    pages = PdfReader(BytesIO(guide_pdf(with_first_section(examples=(example,))))).pages
    assert any(example in page.extract_text() for page in pages)


def test_a_long_word_wraps():
    pdf = guide_pdf(with_first_section(sentences=(Sentence("W" * 500, "note"),)))
    runs = [run for page in PdfReader(BytesIO(pdf)).pages for run in re.findall("WW+", page.extract_text())]
    assert sum(run.count("W") for run in runs) == 500
    assert max(run.count("W") for run in runs) < 70
