import pytest

from graybox.language import cache_folder, parse_cache
from graybox.language.parse_cache import cached_parse
from graybox.language.parser import parse

TEXT = 'guide a "A"\nsegment BGN\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture
def parsed(folder, monkeypatch):
    """The texts that really were parsed."""
    texts = []
    monkeypatch.setattr(parse_cache, "parse", lambda text, *rest, **options: texts.append(text) or parse(text))
    return texts


def read(text=TEXT):
    return cached_parse(text, "a.guide", only_heading=False)


def test_a_guide_is_parsed_again_only_when_its_text_has_changed(parsed):
    other = TEXT + "  BGN02\n"
    assert [read(text) for text in (TEXT, TEXT, other, TEXT)] == [parse(text) for text in (TEXT, TEXT, other, TEXT)]
    assert parsed == [TEXT, other]


def test_a_guide_is_parsed_again_by_another_version_of_the_parser(parsed, monkeypatch):
    read()
    monkeypatch.setattr(cache_folder, "_parser_version", lambda: "another")
    read()
    assert len(parsed) == 2


def test_a_damaged_file_is_made_again(parsed, folder):
    read()
    (file,) = (path for path in folder.glob("*/*") if path.name != "grammar")
    file.write_bytes(file.read_bytes()[:-20])
    assert read() == read() == parse(TEXT)
    assert len(parsed) == 2


def test_a_folder_that_cannot_be_written_only_costs_time(parsed, folder):
    folder.write_text("a file in its place")
    assert read() == read() == parse(TEXT)
    assert len(parsed) == 2
