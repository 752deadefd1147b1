"""The docs are complete, and their examples work."""

import re

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main
from graybox.findings import Kind
from graybox.language.conditions import BUILT_IN_FORMATS
from graybox.language.tokens import FIRST_WORDS
from tests.support import ROOT, compile_guide, findings

LANGUAGE = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
WHOLE_GUIDE, *FRAGMENTS = re.findall(r"```guide\n(.*?)```", LANGUAGE, re.DOTALL)


def test_the_first_guide_of_the_language_reference_works(tmp_path):
    (path := tmp_path / "sample.guide").write_text(WHOLE_GUIDE, encoding="utf-8")
    (example,) = compile_guide(WHOLE_GUIDE).guide.examples
    assert findings(graybox.validate(example.edi, path, example.context)) == []


@pytest.mark.parametrize("fragment", FRAGMENTS, ids=lambda fragment: fragment[:40])
def test_every_example_of_the_language_reference_compiles(tmp_path, fragment):
    (tmp_path / "sample-814.guide").write_text(WHOLE_GUIDE, encoding="utf-8")
    heading = "" if fragment.startswith("guide") else 'guide fragment "Fragment"\n  extends sample-814\n'
    (path := tmp_path / "fragment.guide").write_text(heading + fragment, encoding="utf-8")
    assert graybox.validate("", path).findings[0].kind is Kind.NOT_X12


def test_the_language_reference_covers_every_statement_and_format():
    assert [
        word for word in (*FIRST_WORDS, *BUILT_IN_FORMATS) if not re.search(rf"(`|^ *){word}\b", LANGUAGE, re.M)
    ] == []


def test_every_kind_of_finding_is_explained():
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    assert [kind for kind in Kind if f"| `{kind}` |" not in page] == []


def test_every_public_name_is_documented():
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert [name for name in graybox.__all__ if f"graybox.{name}" not in pages] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"docs/{page.name}" not in readme] == []


def test_the_rule_counts_are_the_commands():
    page = (ROOT / "docs" / "markets.md").read_text(encoding="utf-8")
    rows = [line.split() for line in CliRunner().invoke(main, ["guides", "--rules"]).output.splitlines()[1:]]
    assert rows
    assert [name for name, *counts in rows if f"| `{name}` | {' | '.join(counts)} |" not in page] == []
