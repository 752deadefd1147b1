import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from io import BytesIO

from pypdf import PdfReader

from graybox_guides.documents.blocks import Group, Part, Row, Table, paragraph, plain_row, text
from graybox_guides.documents.document import build_document
from graybox_guides.documents.pdf import document_pdf
from tests.guides.publishing.printing import GUIDE, pdf_pages
from tests.support import compile_guide


@cache
def lake():
    return build_document(compile_guide(GUIDE))


def pdf_of(*blocks):
    return document_pdf(replace(lake(), parts=(Part(text("Part"), "part", blocks),)))


def tags_in(element):
    element = element.get_object()
    if isinstance(element, list):
        return [tag for child in element for tag in tags_in(child)]
    return [element, *tags_in(element["/K"])] if isinstance(element, dict) and "/K" in element else []


def test_it_is_tagged_for_screen_readers():
    pdf = document_pdf(lake())
    root = PdfReader(BytesIO(pdf)).root_object
    tags = tags_in(root["/StructTreeRoot"])
    assert (root["/MarkInfo"]["/Marked"], root["/Lang"]) == (True, "en")
    assert b"<pdfuaid:part>1</pdfuaid:part>" in root["/Metadata"].get_data()
    assert {"/H1", "/H2", "/P", "/Table", "/TH", "/TD", "/L", "/Link", "/TOC"} <= {tag.get("/S") for tag in tags}
    assert {tag["/Alt"] for tag in tags if tag.get("/S") == "/Figure"} == {"A blue bar"}


def test_the_same_input_gives_the_same_bytes_in_any_thread():
    documents = [replace(lake(), subtitle=version) for version in "1212"]
    with ThreadPoolExecutor(4) as pool:
        first, second, *again = pool.map(document_pdf, documents)
    assert [first, second] == again
    assert first != second


def test_the_outline_has_each_part_and_segment():
    reader = PdfReader(BytesIO(document_pdf(lake())))
    titles = [entry.title if not isinstance(entry, list) else None for entry in reader.outline]
    assert titles[:3] == ["Contents", "Summary of changes", "Billing options"]
    assert "REF*12 Account number" in [entry.title for entry in reader.outline[titles.index("Segments") + 1]]
    assert (reader.pages[0].mediabox.width, reader.pages[0].mediabox.height) == (612, 792)


def test_a_draft_is_watermarked_on_every_page():
    assert all("DRAFT" in page for page in pdf_pages(document_pdf(replace(lake(), watermark="DRAFT"))))


def test_a_character_that_the_font_lacks_is_spelled_out():
    assert "Ωж≤[U+96FB][U+1F600]" in pdf_pages(pdf_of(paragraph("Ωж ≤ 電 😀")))[-1]


def test_a_long_gray_box_runs_on_under_the_tables_head():
    box = Group("box", tuple(paragraph(f"Sentence {n}.", "rule") for n in range(120)))
    table = Table(plain_row("Element", "Name"), (Row((text("REF02"), text("A name")), (box,)),), (1, 9), "elements")
    holding = [page for page in pdf_pages(pdf_of(table)) if "Sentence" in page]
    assert len(holding) >= 2
    assert all("ElementName" in page for page in holding)
    assert all(f"Sentence{n}." in "".join(holding) for n in range(120))


def test_a_long_word_wraps_but_is_copied_as_it_was_written():
    example = "N1*8S*BLUE-RIDGE-POWER*1*402117583**40"
    printed = PdfReader(BytesIO(pdf_of(paragraph(example), paragraph("W" * 500)))).pages[-1].extract_text()
    runs = re.findall("WW+", printed)
    assert example in printed
    assert (sum(map(len, runs)), max(map(len, runs)) < 70) == (500, True)
