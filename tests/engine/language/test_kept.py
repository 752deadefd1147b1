import pytest

from graybox.language import kept as module
from graybox.language.kept import kept


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "FOLDER", tmp_path / "__pycache__")
    return module.FOLDER


def test_a_thing_is_made_again_only_when_its_source_has_changed():
    assert [kept("guide", source, lambda n=n: n) for n, source in enumerate(["a", "a", "b", "a"])] == [0, 0, 2, 3]


def test_a_thing_is_made_again_by_another_version_of_the_parser(monkeypatch):
    kept("guide", "a", lambda: 1)
    monkeypatch.setattr(module, "_package_state", lambda: "another")
    assert kept("guide", "a", lambda: 2) == 2


def test_a_damaged_file_is_made_again(folder):
    kept("guide", "a", lambda: "x" * 100)
    (file,) = folder.iterdir()
    file.write_bytes(file.read_bytes()[:-20])
    assert [kept("guide", "a", lambda n=n: n) for n in (1, 2)] == [1, 1]


def test_a_folder_that_cannot_be_written_only_costs_time(folder):
    folder.write_text("a file in its place")
    assert [kept("guide", "a", lambda n=n: n) for n in (1, 2)] == [1, 2]
