import re

from tests.support import ROOT

PAGE = (ROOT / "docs" / "records.md").read_text(encoding="utf-8")
STEPS = re.findall(r"```python\n(.*?)```\n\n```output\n(.*?)```", PAGE, re.DOTALL)


def test_a_suppliers_day_goes_as_the_page_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    assert len(STEPS) == 3
    session = {}
    for code, output in STEPS:
        exec(code, session)
        assert capsys.readouterr().out == output
