import base64

import pytest

from graybox.language import GuideError, format_document, parse
from graybox.language import statements as s
from tests.support import compile_guide

DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
HEADING = 'guide sample "Sample"\n  version "2.3"\n  transaction 814 in X12 004010\n'
WHOLE = f"""{HEADING}  publisher "The working group"
  contact "edi@example.org"
  logo mark
  revision dated 2001
  revision "2.2", dated 2002-12: "Billing was added."
  revision "2.3", dated 2003-03-21

context state "the state"
  value md "Maryland"
  value pa "Pennsylvania"

# Agreed in March.
section billing "Billing" when state is md or pa
  > # One "heading
  >
  > - a
  >   - b

closing section help "Help"
  > Call us.

picture mark "A dot"
  > {DOT}

segment BGN
  purpose "To begin."
  semantic note "BGN02 is the reference."
  note "Plain." unless state is md
  note matrix: when state is md
    > | a | b |
  note
    > Last.
"""


def mistake(text):
    with pytest.raises(GuideError) as refused:
        compile_guide(text)
    return str(refused.value)


def test_prose_is_written_back_as_it_was_read():
    assert format_document(parse(WHOLE)) == WHOLE


def test_the_model_has_the_documents_facts():
    guide = compile_guide(WHOLE).guide
    prose, begin = guide.prose, guide.root.variants["BGN"][None]
    assert (prose.publisher, prose.contact, prose.date) == ("The working group", "edi@example.org", "2003-03-21")
    assert prose.logo.data == base64.b64decode(DOT)
    assert [section.text for section in prose.sections] == ['# One "heading\n\n- a\n  - b', "Call us."]
    assert begin.purpose == "To begin."
    assert [(note.is_semantic, note.is_markdown) for note in begin.notes] == [(1, 0), (0, 0), (0, 1), (0, 1)]


@pytest.mark.parametrize(("label", "date"), [("2.3-r2", "2003-03-21"), ("2.4", None)])
def test_a_date_belongs_to_one_version(label, date):
    assert compile_guide(WHOLE.replace('version "2.3"', f'version "{label}"')).guide.prose.date == date


def test_a_quoted_note_may_go_on_with_a_greater_than_sign():
    assert parse('note "Demand\n    > 50 kW"').statements == (s.Note("Demand > 50 kW"),)


@pytest.mark.parametrize(
    "name", ["section", "picture", "purpose", "logo", "revision", "contact", "publisher", "closing", "semantic"]
)
@pytest.mark.parametrize("rest", ["", ' is "A"', " is A", ' contains "A"', " when accept", " and accept", " or b"])
def test_a_rule_may_still_start_with_a_name_that_is_now_a_keyword(name, rest):
    assert isinstance(parse(name + rest).statements[0], s.Rule)


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ('section a "A"', "its text is missing"),
        ("note\n  > One\n  Two", 'start this line with ">"'),
        ('note "One"\n  > Two', "either its text in quotes, or lines"),
        ('picture a "A"\n  > not Base64!', "not Base64"),
        ('picture a "A"\n  > PHN2Zy8+', "a PNG or JPEG file"),
        ("  logo nothing", 'there is no picture "nothing"'),
        ('  revision "1", dated 2003-02-30', '"2003-02-30" is not a date'),
        ('segment BGN\n  BGN01\n  note "A" when BGN01 is 13', "can depend only on a context key"),
        ('segment BGN\n  section a "A"\n    > B', "belongs at the left margin"),
    ],
)
def test_a_slip_in_prose_is_named(lines, advice):
    assert advice in mistake(HEADING + lines)
