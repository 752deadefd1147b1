from graybox.analysis import check_guide
from graybox.catalog import installed_catalog
from graybox.language import citation_of, format_document, parse
from graybox.model import GuideText
from tests.support import compile_guide, guide_text, judge, unchecked

BODY = """
loop LIN  # page 30
  open situation move-in "a move-in"  # page 31

  segment REF*PH  # line 914
    rule priority: required on move-in
    open note "Ask for code #1."  # page 32
    open note "Or for another."
"""


def test_open_statements_and_citations_are_formatted_as_they_were_written():
    assert format_document(parse(BODY)) == BODY.lstrip()
    (loop,) = parse(BODY).statements
    assert [citation_of(each) for each in (loop, *loop.children)] == [("page", 30), ("page", 31), ("line", 914)]


def test_a_rule_on_an_open_situation_is_unchecked():
    report = judge(BODY, "LIN**SH*EL")
    assert report.valid
    assert [rule for rule, _ in unchecked(report)] == ["priority"]


def test_a_situation_may_still_be_called_open():
    assert not judge('loop LIN\n  situation open "open": LIN03 is EL\n  LIN03\n  open\n', "LIN**SH*GAS").valid


def test_the_check_warns_of_each_open_situation_and_once_of_the_open_notes():
    text = guide_text(BODY)
    problems = check_guide(compile_guide(text), GuideText(text), installed_catalog(), None)
    situation, notes = (problem for problem in problems if problem.kind == "open-item")
    assert (situation.severity, notes.severity) == ("warning", "warning")
    assert '"move-in" is open' in situation.advice
    assert "2 open notes" in notes.advice
