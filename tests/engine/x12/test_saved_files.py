"""A file as people really save it gets the verdicts of the clean one."""

import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graybox.x12 import decoding
from tests.support import MOVE_IN, changed, enveloped, findings, group, interchange, places, texas, transaction

BODIES = (MOVE_IN, changed("REF*Q5", "REF*Q5**1044-372000"), changed("N1*8R", "N1*8R*JOSÉ PEÑA"))
CLEAN = enveloped(*BODIES)
BARE = "".join(transaction(body, f"000{number}") for number, body in enumerate(BODIES, start=1))
FLAT = CLEAN.replace("\n", "")


def verdicts(data):
    report = texas(data)
    return [
        report.findings,
        *[(t.control_number, t.keys, [(f.rule, f.position, f.value) for f in t.findings]) for t in report.transactions],
    ]


def wrapped(text, width, ending="\n"):
    return ending.join(text[start : start + width] for start in range(0, len(text), width))


SAVED = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "one line": FLAT,
    "line break as terminator": CLEAN.replace("~", ""),
    "CRLF as terminator, without the last": CLEAN.replace("~\n", "\r\n").rstrip(),
    "blanks after lines that end segments": CLEAN.replace("~\n", "  \n"),
    "tilde between elements": CLEAN.replace("~", "").replace("*", "~"),
    "tab between elements": CLEAN.replace("*", "\t"),
    "control characters": FLAT.translate(str.maketrans("*>~", "\x1d\x1f\x1c")),
    "UTF-8": CLEAN.encode(),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 little-endian without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 big-endian without a mark": CLEAN.encode("utf-16-be"),
    "Latin-1": CLEAN.encode("latin-1"),
    "Latin-1 terminator": FLAT.replace("~", "§").encode("latin-1"),
    "accents saved apart": unicodedata.normalize("NFD", CLEAN),
    "indented": "\t" + CLEAN.replace("\n", "\n    "),
    "blank lines": "\n\n" + CLEAN.replace("\n", "\n\n \n"),
    "blanks between segments": FLAT.replace("~", "~  "),
    "Ctrl-Z": CLEAN + "\x1a",
    "NUL padding": CLEAN + "\x00" * 500,
    "mail header": "From: edi@example.com\nSubject: ISA*00* for ISAAC, ST*814*0001 inside\n\n" + CLEAN,
    "zero-padded counts": CLEAN.replace("SE*18", "SE*000018").replace("GE*3*", "GE*003*").replace("IEA*1", "IEA*00001"),
    "TA1 before the group": CLEAN.replace("GS*GE", "TA1*000000099*260301*0900*A*000~\nGS*GE"),
    "bare": BARE,
    "bare, without the last terminator": BARE[:-2],
    "bare, on one line": BARE.replace("\n", ""),
    "bare, with line breaks only": BARE.replace("~", "").rstrip(),
    "bare, as Texas prints it": BARE.replace("~", "").replace("*", "~"),
    "bare, after a greeting": "Hello, here it is:\n\n  " + BARE.replace("\n", "\r\n  "),
    "a binary file": io.BytesIO(CLEAN.encode()),
}


def test_the_clean_file_has_two_faults():
    assert places(texas(CLEAN)) == [("rule-broken", "REF03"), ("rule-broken", "N102")]


@pytest.mark.parametrize("name", SAVED)
def test_saved_file_reads_like_the_clean_one(name):
    assert verdicts(SAVED[name]) == verdicts(CLEAN)


@pytest.mark.parametrize("text", [FLAT, BARE.replace("\n", "")], ids=["enveloped", "bare"])
def test_lines_may_be_wrapped_at_any_width(text):
    for width in (*range(1, 30), 35, 52, 53, 72, 80, 103, 104, 105, 106, 107, 108, 132):
        assert verdicts(wrapped(text, width, "\r\n")) == verdicts(CLEAN), width


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64, 107])
def test_chunk_boundaries_change_nothing(monkeypatch, size):
    expected = texas(CLEAN).to_dict()
    monkeypatch.setattr(decoding, "CHUNK_SIZE", size)
    assert texas(CLEAN.replace("\n", "\r\n").encode("utf-16")).to_dict() == expected


def test_windows_quotation_mark_is_read_as_itself():
    (finding,) = findings(texas(enveloped(changed("N1*8R", "N1*8R*O’HARA")).encode("cp1252")))
    assert finding.value == "O’HARA"


def test_each_interchange_brings_its_own_delimiters():
    second = interchange(group(transaction()), number="000000102").replace("*", "|").replace("~", "")
    report = texas(enveloped() + "\ufeff" + second + enveloped(number="000000103").replace("~\n", "!"))
    assert report.valid
    assert [result.interchange for result in report.transactions] == ["000000101", "000000102", "000000103"]


def test_a_mail_footer_is_only_a_warning():
    report = texas(enveloped() + "\n-- \nSent by our gateway")
    assert report.valid
    assert places(report) == [("text-ignored", None)]


def test_findings_give_the_line_of_the_file():
    text = "Subject: today\n\n" + CLEAN.replace("\n", "\n\n")
    line = findings(texas(text))[0].line
    assert text.split("\n")[line - 1] == "REF*Q5**1044-372000~"


@given(
    st.permutations("*|~!^`>:+\\\x1c\x1d\x1e\x1f\x07"),
    st.sampled_from(["", "\n", "\r\n", "\r", " \n"]),
    st.booleans(),
    st.sampled_from([CLEAN, BARE]),
)
def test_delimiters_and_line_ends_change_no_verdict(marks, ending, is_line_break_enough, text):
    terminator = "" if ending and is_line_break_enough else marks[2]
    table = {ord("*"): marks[0], ord(">"): marks[1], ord("~"): terminator, ord("\n"): ending}
    assert verdicts(text.translate(table).encode()) == verdicts(CLEAN)


@pytest.mark.parametrize("number", ["00#1", "0001 ", "A-1.2", "1"])
@pytest.mark.parametrize("ending", ["~", "~\n", "\n"])
def test_an_odd_control_number_does_not_hide_a_bare_transaction(number, ending):
    (result,) = texas(transaction(number=number).replace("~\n", ending)).transactions
    assert result.keys["Reference"] == "MVI0017"
