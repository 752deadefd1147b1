"""Each format's own ways, and what is refused."""

import os
import struct
import sys
import time
import zipfile
from io import BytesIO

import docx
import pypdf
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from benchmarks.document_files import Box, Line, as_docx, as_pdf, as_rtf, pdf_of
from graybox.importing import DocumentError, limits, page_picture, text_around
from graybox.importing.isolation import run_isolated
from graybox.importing.readers import read_document

LINES = [Line([Box(0, 80, "Notes:", bold=True), Box(80, 300, "Café {open}\nSecond", shaded=True)], brackets=2)]
PICTURE = "q 500 0 0 700 50 50 cm BI /W 1 /H 1 /CS /G /BPC 8 ID x EI Q"


def cells(data):
    return [[cell.text for cell in row.cells] for row in read_document(data).rows]


def show(text, matrix="1 0 0 1 72 700"):
    return f"BT /F0 10 Tf {matrix} Tm ({text}) Tj ET "


def word_file(body):
    word = docx.Document()
    for block in reversed(parse_xml(f"<w:body {nsdecls('w')}>{body}</w:body>")):
        word.element.body.insert(0, block)
    file = BytesIO()
    word.save(file)
    return file.getvalue()


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def archive(**parts):
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in parts.items():
            packed.writestr(name.replace("_", "/"), content)
    return file.getvalue()


def locked(password):
    writer, file = pypdf.PdfWriter(clone_from=BytesIO(as_pdf(LINES))), BytesIO()
    writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(("write", "unit"), [(as_pdf, "page"), (as_docx, "line"), (as_rtf, "line")])
def test_a_table_gives_its_cells_with_their_look_and_place(write, unit):
    first, second = read_document(write(LINES)).rows[:2]
    assert [(cell.text, cell.bold, cell.shaded) for cell in first.cells] == [
        ("Notes:", True, False),
        ("Café {open}", False, True),
    ]
    assert (second.text, round(second.left - first.left), len(second.rules)) == ("Second", 80, 2)
    assert str(first.at) == f"{unit} 1"


def test_a_pdf_is_read_by_position_whatever_order_it_was_drawn_in():
    drawn = (
        show("second", "1 0 0 1 72 680") + show("right", "1 0 0 1 300 701") + show("le") + show("ft", "1 0 0 1 84 700")
    )
    assert cells(pdf_of([drawn])) == [["left", "right"], ["second"]]


def test_a_page_on_its_side_is_read_and_a_watermark_is_not():
    drawn = show("The first line", "0 1 -1 0 100 72") + show("The second line", "0 1 -1 0 115 72")
    assert cells(pdf_of([drawn + show("DRAFT", "3 3 -3 3 100 100")])) == [["The first line"], ["The second line"]]


def test_a_pdf_that_only_forbids_changes_is_read():
    assert cells(locked(""))[0] == ["Notes:", "Café {open}"]


def test_a_scanned_page_among_others_is_noticed():
    assert read_document(pdf_of([show("Some words"), PICTURE])).scanned_pages == [2]


def test_a_docx_reads_with_its_tracked_changes_accepted():
    gone = "<w:del><w:r><w:delText>old </w:delText></w:r></w:del>"
    cell = "<w:tc><w:p>{}</w:p></w:tc>"
    body = (
        f"<w:p>{run('Send the ')}{gone}<w:ins>{run('new ')}</w:ins><w:moveFrom>{run('moved ')}</w:moveFrom>"
        f"{run('struck ', '<w:strike/>')}{run('hidden ', '<w:vanish/>')}<w:hyperlink>{run('code.')}</w:hyperlink></w:p>"
        f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('Two ')}</w:p><w:p>{run('as one')}</w:p>"
        f"<w:tbl><w:tr><w:trPr><w:del/></w:trPr>{cell.format(run('A1'))}</w:tr>"
        f"<w:tr><w:trPr><w:ins/></w:trPr>{cell.format('<w:ins>' + run('A2') + '</w:ins>')}</w:tr></w:tbl>"
    )
    assert cells(word_file(body)) == [["Send the new code."], ["Two as one"], ["A2"]]


def test_tabs_in_a_paragraph_part_cells_at_its_tab_stops():
    stops = '<w:pPr><w:tabs><w:tab w:val="right" w:pos="1800"/><w:tab w:val="left" w:pos="2160"/></w:tabs></w:pPr>'
    tab = "<w:r><w:tab/></w:r>"
    [row] = read_document(word_file(f"<w:p>{stops}{tab}{run('Loop:')}{tab}{run('N1')}</w:p>")).rows
    assert (row.text, row.cells[0].right, row.cells[1].left) == ("Loop: N1", 90, 108)


def test_an_rtf_reads_with_its_tracked_changes_accepted_and_its_margins_apart():
    document = read_document(
        rb"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Arial;}}{\*\generator Word}{\footer Page {\field{\*\fldinst PAGE}}}"
        rb"Send the {\deleted old }{\revised new} caf\'e9 \u8220?code\rdblquote {\pict\bin3 }}}}|x\par}"
    )
    assert ([row.text for row in document.rows], document.margins) == (["Send the new café “code”|x"], ["Page "])


@pytest.mark.parametrize(
    "text",
    [
        "REF01\t128\tQualifier & Kind",
        "   REF01     128   Qualifier\xa0& Kind  ",
        "| **REF01** | <u>128</u> | Qualifier &amp; Kind |\n|---|---|---|",
        "\t\n\tREF01\n\t128\n\t\n\tQualifier & Kind\n\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_gives_the_same_cells_however_its_tables_are_written(text, encoding):
    assert cells(text.replace("\n", "\r\n").encode(encoding)) == [["REF01", "128", "Qualifier & Kind"]]


def test_the_asterisks_of_an_example_are_not_taken_for_markup():
    assert cells(b"N1*ST**92*1**40\nBGN*13*1**\nLIN\\*1") == [["N1*ST**92*1**40"], ["BGN*13*1**"], ["LIN*1"]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b" \n", "is empty"),
        (lambda: pdf_of([PICTURE]), "probably a scan"),
        (lambda: b"\x89PNG\r\n", "is a picture"),
        (lambda: locked("secret"), "locked with a password"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "locked with a password"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(500), "save it as DOCX"),
        (lambda: as_pdf(LINES)[:200], "PDF is damaged"),
        (lambda: as_docx(LINES)[:2000], "Word file is damaged"),
        (lambda: archive(word_document="<broken"), "Word file is damaged"),
        (lambda: archive(xl_workbook=""), "not a Word document"),
        (lambda: as_rtf(LINES)[:-20], "RTF file is damaged"),
        (lambda: b"{\\rtf1" + b"{" * 10_000, "RTF file is damaged"),
        (lambda: bytes(range(256)) * 4, "not text"),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_cause(make, cause):
    with pytest.raises(DocumentError, match=cause):
        read_document(make())


@pytest.mark.parametrize(
    ("limit", "most", "make", "cause"),
    [
        ("MAX_BYTES", limits.MEGABYTE, lambda: b"x" * (limits.MEGABYTE + 1), "larger than 1 MB"),
        ("MAX_PAGES", 2, lambda: pdf_of([""] * 3), "has 3 pages, and the limit is 2"),
        ("MAX_UNPACKED_BYTES", limits.MEGABYTE, lambda: archive(word_x=bytes(2**21)), "unpacks to more than 1 MB"),
        ("MAX_ROWS", 2, lambda: b"a\nb\nc", "more than 2 lines"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, most, make, cause):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(DocumentError, match=cause):
        read_document(make())


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    monkeypatch.delitem(sys.modules, "graybox.importing.readers.pdf", raising=False)
    with pytest.raises(DocumentError, match=r'pip install "graybox-edi\[import\]"'):
        read_document(as_pdf(LINES))


def count_pages(data, progress):
    print("What a library prints is not taken for an answer.", flush=True)
    return read_document(data, progress).rows[-1].page


def hang(progress):
    time.sleep(60)


def crash(progress):
    os._exit(1)


def fill_memory(progress):
    return len(bytearray(2 * limits.MAX_MEMORY_BYTES))


def test_a_child_process_gives_its_progress_and_its_result():
    steps = []
    assert run_isolated(count_pages, pdf_of([show("a"), show("b")]), progress=lambda *step: steps.append(step)) == 2
    assert steps == [(1, 2), (2, 2)]


def test_a_reader_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SECONDS", 0.2)
    with pytest.raises(DocumentError, match=r"took more than 0\.2 seconds"):
        run_isolated(hang)


def test_a_reader_that_crashes_leaves_its_caller_standing():
    with pytest.raises(DocumentError, match="The reader failed on this document"):
        run_isolated(crash)


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems do not hold a process to this limit.")
def test_a_reader_cannot_fill_the_memory():
    with pytest.raises(DocumentError, match="needs more than 2,048 MB"):
        run_isolated(fill_memory)


def test_a_page_has_a_picture():
    picture = page_picture(as_pdf(LINES), 1)
    assert (picture[:4], struct.unpack(">II", picture[16:24])) == (b"\x89PNG", (1082, 1400))


def test_the_text_around_a_line_has_the_numbers_that_locations_use():
    assert text_around(b"one\n\nthree\nfour\nfive", 3, reach=1) == [(1, "one"), (3, "three"), (4, "four")]
    assert text_around(as_rtf(LINES), 2) == [(1, "Notes:\tCafé {open}"), (2, "Second")]
