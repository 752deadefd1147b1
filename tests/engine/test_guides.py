import json

import pytest

import graybox
from graybox.catalog import Catalog

GUIDE = """\
guide small "A small guide"
  version "2"
  transaction 814 in X12 004010
context state "State"
  value md "Maryland"
  value va "Virginia"
segment BGN "Beginning", required
  BGN01 "Purpose", required
    code 11 "Response"
    code 13 "Request"
  BGN02 "Reference", required
    rule digits: has only digits
  BGN03 "Date", required
loop LIN "Item", repeats
  LIN02 "Qualifier", required
  LIN03 "Service", required
  segment REF*12 "Account"
    required when state is md
    REF02 "Number", recommended
    REF04-01 "Kind", not used
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "small.guide").write_text(GUIDE)
    return tmp_path / "small.guide"


def test_guides_are_listed_without_being_compiled(monkeypatch):
    monkeypatch.setattr(Catalog, "validator", lambda *_: pytest.fail("compiled"))
    assert ("tx-814-16", "4.0A") in [(guide.id, guide.version) for guide in graybox.list_guides()]


def test_a_guide_file_is_described_as_plain_values(path):
    described = json.loads(json.dumps(graybox.load_guide(path).to_dict()))
    assert [described[key] for key in ("id", "version", "set", "x12")] == ["small", "2", "814", "004010"]
    assert described["context"] == {"state": ["md", "va"]}
    assert [(each["id"], each["qualifier"], each["loops"], each["usage"]) for each in described["segments"]] == [
        ("ST", None, [], "required"),
        ("BGN", None, [], "required"),
        ("LIN", None, ["LIN"], "optional"),
        ("REF", "12", ["LIN"], "conditional"),
        ("SE", None, [], "required"),
    ]
    keys = ("ref", "type", "min", "max", "usage", "codes")
    assert [tuple(element[key] for key in keys) for element in described["segments"][3]["elements"]] == [
        ("REF01", "ID", 2, 3, "required", ["12"]),
        ("REF02", "AN", 1, 30, "recommended", []),
        ("REF04-01", "ID", 2, 3, "not used", []),
    ]
    assert described["segments"][1]["elements"][0]["codes"] == ["11", "13"]
    assert "digits" in next(rule["sentence"] for rule in described["rules"] if rule["id"] == "digits")


def test_check_gives_the_problems_of_a_guide_that_compiles(path):
    path.write_text(GUIDE.replace("has only digits", "is not BGN03"))
    assert [(each["kind"], each["line"]) for each in graybox.load_guide(path).check() if each["line"] == 12] == [
        ("misleading", 12)
    ]
    assert graybox.load_guide("tx-814-16").check() == []


@pytest.mark.parametrize(("name", "cause"), [("tx-814-61", 'Did you mean "tx-814-16"'), (814, "not as int")])
def test_a_wrong_name_is_a_wrong_call(name, cause):
    with pytest.raises(graybox.GrayboxError, match=cause):
        graybox.load_guide(name)


def test_a_guide_that_does_not_compile_is_refused_with_its_line(path):
    path.write_text(GUIDE.replace("state is md", "state is mx"))
    with pytest.raises(graybox.GrayboxError, match="18"):
        graybox.load_guide(path)
