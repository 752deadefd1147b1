import re
import sys

from graybox.analysis.samples.patterns import texts_matching

PATTERN = r"[A-Z]{2}-\d+"


def test_texts_are_written_to_match_a_pattern():
    assert [bool(re.fullmatch(PATTERN, text)) for text in texts_matching(PATTERN)] == [True] * 3


def test_a_python_without_the_private_parser_gives_no_texts_and_no_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "re._parser", None)
    assert texts_matching(PATTERN) == []
