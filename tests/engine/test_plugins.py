"""What a stranger's package can add, and what happens when it is broken."""

import inspect
import json
import os
import re
import runpy
import subprocess
import sys
import textwrap
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import graybox
import graybox_texas
import graybox_virginia
from graybox.catalog.hooks import Hooks
from graybox.catalog.installed import Catalog
from graybox.catalog.plugins import Plugins
from tests.support import ROOT, changed, findings, group, interchange, places, texas, transaction, unchecked

HOOKS = [name for name in vars(Hooks) if not name.startswith("_")]
MANUAL = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
TABLES_867 = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[-1]
EXAMPLE = ROOT / "examples" / "plugin"
VIRGINIA = "va-814-enrollment"

LAKE = """
    guide lake-814 "Lakeside"
      market lake
      transaction 814 in X12 004010
    context utility "the utility"
      value north "Northern Power"
    codes reasons "reasons"
      code A76 "Account not found"
    segment BGN
      BGN02
        rule reference: has only digits
      BGN06
        rule reason: is listed in reasons
      BGN08
        rule kind: is 1 when BGN06 is sent
"""
HILL = 'guide hill-814 "Hill"\n  extends lake-814\n'
CHECKED = HILL + "segment BGN\n  BGN02\n    rule check-digit: passes is-even\n  BGN01\n    code 13\n"


def plugin(**hooks):
    return SimpleNamespace(**{name: graybox.hookimpl(function) for name, function in hooks.items()})


@pytest.fixture
def files(tmp_path):
    """A hook that returns these texts as files."""

    def hook(*texts, suffix=".guide"):
        paths = []
        for text in texts:
            paths.append(tmp_path / f"{len(list(tmp_path.iterdir()))}{suffix}")
            paths[-1].write_text(textwrap.dedent(text), encoding="utf-8")
        return lambda: paths

    return hook


@pytest.fixture
def install(monkeypatch, files):
    """Make Texas, Lakeside and the given plugins the installed ones. A function stands for a plugin's import."""

    def install(**plugins):
        offered = {"texas": graybox_texas, "lake": plugin(guide_files=files(LAKE)), **plugins}
        loaders = {name: item if callable(item) else lambda item=item: item for name, item in offered.items()}
        catalog = Catalog(Plugins(loaders))
        monkeypatch.setattr("graybox.validation.arguments.installed_catalog", lambda: catalog)
        return catalog

    return install


def judged(guide, reference="12", reason="", **context):
    return graybox.validate(transaction([f"BGN*13*{reference}*20260302***{reason}".rstrip("*")]), guide, context)


def broken(*arguments, **options):
    return [finding.rule for finding in findings(judged(*arguments, **options))]


def fail(*_):
    raise RuntimeError("MARISOL OKAFOR")


# Each hook.


def test_guide_files_add_guides_and_libraries(install, files):
    library = LAKE.replace("guide lake-814", "library shared").replace("market lake", "market hill")
    catalog = install(hill=plugin(guide_files=files(library, HILL.replace("lake-814", "shared"))))
    assert [item.id for item in catalog.listings()] == ["hill-814", "lake-814", "tx-814-16"]
    assert broken("hill-814", "R1") == broken("hill", "R1") == ["reference"]
    assert catalog.plugins.problems == []


def test_amendment_files_add_a_utility_with_its_override(install, files):
    amendment = """
        amend lake-814
        context utility "the utility"
          value heron "Heron Point"
        segment BGN
          BGN02
            rule reference: has only digits unless utility is heron
    """
    install(heron=plugin(amendment_files=files(amendment)), hill=plugin(guide_files=files(HILL)))
    for guide in ("lake-814", "hill-814"):
        assert broken(guide, "R1", utility="heron") == []
        assert broken(guide, "R1", utility="north") == ["reference"]


def test_extra_codes_join_a_named_list_and_reach_extending_guides(install, files):
    def codes(guide):
        return {"lake-814": {"reasons": {"SEA": "Seasonal"}}, "hill-814": {"reasons": {"ICE": "Frozen"}}}.get(guide)

    catalog = install(hill=plugin(guide_files=files(HILL), extra_codes=codes))

    def accepted(guide):
        return [code for code in ("A76", "SEA", "ICE", "ZZZ") if "reason" not in broken(guide, reason=code)]

    assert (accepted("lake-814"), accepted("hill-814")) == (["A76", "SEA"], ["A76", "SEA", "ICE"])
    assert catalog.plugins.problems == []


def test_extra_codes_fill_a_list_that_an_amendment_made(install, files):
    amendment = 'amend lake-814\ncodes lots "lots"\nsegment BGN\n  BGN02\n    rule lot: is listed in lots\n'
    install(heron=plugin(amendment_files=files(amendment), extra_codes=lambda: {"lots": {"12": "Twelve"}}))
    assert (broken("lake-814", "12"), broken("lake-814", "13")) == ([], ["lot"])


def test_extra_codes_are_not_asked_about_a_callers_own_file(install, files):
    asked = []
    install(heron=plugin(extra_codes=lambda guide: asked.append(guide)))
    assert judged(*files(HILL)()).valid
    assert asked == ["lake-814"]


def test_rule_functions_are_called_by_rules(install, files):
    install(hill=plugin(guide_files=files(CHECKED), rule_functions=lambda: {"is-even": lambda v: int(v) % 2 == 0}))
    assert broken("hill-814", "12") == []
    (finding,) = findings(judged("hill-814", "13"))
    assert (finding.element, finding.expected) == ("BGN02", "BGN02 must pass the is even test.")


def guide_for(reference):
    return judged("lake", reference).transactions[0].guide


def test_pick_guide_chooses_ahead_of_chosen_when(install, files):
    def pick(market, segments):
        return "lake-814" if market == "lake" and segments[1][2] == "1" else None

    install(hill=plugin(guide_files=files(HILL + "  chosen when BGN02 is 1 or 2\n"), pick_guide=pick))
    assert [guide_for(reference) for reference in "123"] == ["lake-814", "hill-814", None]
    assert broken("lake", "3") == ["no-guide"]
    assert judged("hill-814", "1").transactions[0].guide == "hill-814"
    assert graybox.validate(transaction(), "texas").valid


def test_the_first_plugin_to_pick_wins_unless_another_asks_to_go_first(install, files):
    first = plugin(guide_files=files(HILL), pick_guide=lambda: "hill-814")
    install(first=first, second=plugin(pick_guide=lambda: "lake-814"))
    assert guide_for("1") == "hill-814"
    install(first=first, second=SimpleNamespace(pick_guide=graybox.hookimpl(tryfirst=True)(lambda: "lake-814")))
    assert guide_for("1") == "lake-814"


USAGE_GUIDE = """
    guide lake-867 "Usage"
      market lake
      transaction 867 in X12 004010
    segment BPT, required
      BPT02, required
    loop QTY*QD "Quantity delivered", required, repeats
      QTY02, required
        rule not-negative: is at least 0
      segment DTM*151, required
        DTM02, required
"""
USAGE = ["BPT*00*U17*20260302", "QTY*QD*412.5", "DTM*151*20260228", "QTY*QD*388", "DTM*151*20260131"]


def test_x12_table_files_add_a_transaction_set(install, files):
    def usage(body):
        return graybox.validate(interchange(group(transaction(body, set_id="867"), kind="PT")), "lake-867")

    catalog = install(usage=plugin(x12_table_files=files(TABLES_867, suffix=".toml"), guide_files=files(USAGE_GUIDE)))
    assert findings(usage(USAGE)) == []
    assert re.search(r"AK1\*PT\*11~\s*AK2\*867\*0001~\s*AK5\*A~", usage(USAGE).acknowledgment())
    assert places(usage(changed("QTY", "QTY*QD*-1", body=USAGE))) == [("rule-broken", "QTY02")]
    assert places(usage(USAGE[:-1])) == [("missing", "DTM")]
    assert "AK4*2*380*6" in usage(changed("QTY", "QTY*QD*MANY", body=USAGE)).acknowledgment()
    mixed = graybox.validate(transaction(USAGE, set_id="867") + transaction(["BGN*13*1*20260302"], "0002"), "lake")
    assert [(result.guide, result.valid) for result in mixed.transactions] == [("lake-867", True), ("lake-814", True)]
    assert catalog.plugins.problems == []


def test_x12_table_files_add_a_version(install, files):
    tables = 'version = "004020"\nbased_on = "004010"\n[elements]\n127 = ["Reference", "AN", 1, 50]\n'
    guide = HILL + "  transaction 814 in X12 004020\n"
    install(hill=plugin(x12_table_files=files(tables, suffix=".toml"), guide_files=files(guide)))
    assert (broken("hill-814", "1" * 50), broken("lake-814", "1" * 50)) == ([], ["too-long"])


# Broken plugins.


def assert_named_and_harmless(catalog, caplog, *words):
    assert texas(transaction()).valid
    assert judged("lake-814").valid
    (problem,) = catalog.plugins.problems
    assert [word for word in ('"shaky"', *words) if word not in problem] == [], problem
    assert problem in caplog.messages


@pytest.mark.parametrize(
    ("shaky", "word"),
    [
        (lambda: import_module("graybox_not_there"), "graybox_not_there"),
        (lambda: sys.exit("no licence"), "no licence"),
        (plugin(guide_fils=lambda: ()), "guide_fils"),
        (plugin(extra_codes=lambda gide: None), "gide"),
        (plugin(guide_files=lambda: fail()), "guide_files"),
        (plugin(guide_files=lambda: "one.guide"), "list of paths"),
        (plugin(guide_files=lambda: Path("one.guide")), "list of paths"),
        (plugin(guide_files=lambda: [Path("absent.guide")]), "absent.guide"),
        (plugin(amendment_files=lambda: 7), "amendment_files"),
        (plugin(extra_codes=lambda: {"reasons": ["SEA"]}), "extra_codes"),
        (plugin(extra_codes=lambda guide: {"raisins": {"SEA": ""}} if guide == "lake-814" else None), "raisins"),
        (plugin(rule_functions=lambda: {"is-even": True}), "rule_functions"),
        (plugin(rule_functions=lambda: {7: bool}), "rule_functions"),
        (plugin(x12_table_files=lambda: [Path("absent.toml")]), "absent.toml"),
    ],
)
def test_a_broken_plugin_is_named_and_other_markets_keep_working(install, caplog, shaky, word):
    assert_named_and_harmless(install(shaky=shaky, later=plugin(guide_files=lambda: ())), caplog, word)


@pytest.mark.parametrize(
    ("hook", "text", "word"),
    [
        ("guide_files", "segment BGN\n", "line 1"),
        ("guide_files", "amend lake-814\n", '"amend"'),
        ("guide_files", HILL.replace("lake-814", "pond-814"), "pond-814"),
        ("amendment_files", HILL, '"guide"'),
        ("amendment_files", "amend pond-814\n", "pond-814"),
    ],
)
def test_a_file_with_a_wrong_heading_is_left_out(install, files, caplog, hook, text, word):
    catalog = install(shaky=plugin(**{hook: files(text)}))
    assert [item.id for item in catalog.listings()] == ["lake-814", "tx-814-16"]
    assert_named_and_harmless(catalog, caplog, word)


@pytest.mark.parametrize(
    ("sound", "unsound", "word"),
    [
        ("[segments]", "[segments", ".toml"),
        ('version = "004010"', "", "version"),
        ('version = "004010"', "version = 4010", "in quotes"),
        ('version = "004010"', "version = []", "malformed"),
        ('version = "004010"', 'version = "009010"\nbased_on = "009010"', "malformed"),
        ("673 380", "673 999", "999"),
        ('"R", 1, 15', '"R", "1", "15"', "380"),
        ('"R", 1, 15', '"Real", 1, 15', "380"),
        ("R0204", "R24", "R24"),
        ("qualifier = 1", "qualifier = 9", "QTY"),
        ('segment = "BPT"', 'segment = "BTP"', "BTP"),
        ('segment = "SE"', 'segment = "REF"', "ST to SE"),
    ],
)
def test_malformed_x12_tables_do_not_spoil_their_version(install, files, caplog, sound, unsound, word):
    shaky = plugin(x12_table_files=files(TABLES_867.replace(sound, unsound), suffix=".toml"))
    catalog = install(shaky=shaky, usage=plugin(x12_table_files=files(TABLES_867, suffix=".toml")))
    assert_named_and_harmless(catalog, caplog, word)
    assert catalog.transaction_set("867", "004010").functional_group == "PT"


def test_asking_for_a_guide_that_is_not_there_mentions_broken_plugins(install):
    install(shaky=fail)
    with pytest.raises(graybox.GrayboxError, match='The plugin "shaky" is broken'):
        judged("shaky-814")


def test_a_guide_that_does_not_compile_names_its_plugin_and_harms_no_other(install, files):
    install(shaky=plugin(guide_files=files(HILL + "segment BGN\n  BGN02\n    is the same as BGM03\n")))
    with pytest.raises(graybox.GrayboxError, match=r"shaky/\d+\.guide, line 5, column 20"):
        judged("hill-814")
    assert judged("lake-814").valid
    assert texas(transaction()).valid


@pytest.mark.parametrize(
    "change",
    [
        "segment BGN\n  BGN02\n    is the same as\n",
        "segment BGN\n  BGN02\n    is listed in raisins\n",
        "segment BGN\n  remove element BGN06\n",  # the mistake is then in Lakeside's own rule
    ],
)
def test_an_amendment_that_does_not_compile_names_its_plugin(install, files, change):
    install(shaky=plugin(amendment_files=files(f"amend lake-814\n{change}")))
    for guide in ("lake-814", *files(HILL)()):
        with pytest.raises(graybox.GrayboxError, match=r"shaky/\d+\.guide, line \d"):
            judged(guide)
    assert texas(transaction()).valid


def test_a_sound_amendment_is_not_blamed_for_anothers_mistake(install, files):
    install(heron=plugin(amendment_files=files('amend lake-814\nnote "Sound."\n')))
    with pytest.raises(graybox.GrayboxError) as refusal:
        judged(*files(CHECKED)())
    assert "heron" not in str(refusal.value)


def test_a_function_that_raises_leaves_its_rule_unchecked_and_names_the_plugin(install, files, caplog):
    install(hill=plugin(guide_files=files(CHECKED)), shaky=plugin(rule_functions=lambda: {"is-even": fail}))
    report = judged("hill-814", reason="ZZZ")
    assert unchecked(report) == [("check-digit", "plugin:shaky")]
    assert "reason" in [finding.rule for finding in findings(report)]
    assert "shaky" in caplog.text
    assert "OKAFOR" not in caplog.text


@pytest.mark.parametrize(
    "pick",
    [
        lambda segments: fail(),
        lambda segments: segments[1][2],
        lambda segments: segments.clear(),
    ],
    ids=["raises", "names no guide", "changes the segments"],
)
def test_a_failed_pick_is_named_without_quoting_the_transaction(install, caplog, pick):
    catalog = install(shaky=plugin(pick_guide=pick))
    assert guide_for("OKAFOR") == guide_for("VARGA") == "lake-814"
    assert_named_and_harmless(catalog, caplog, "pick_guide")
    assert "OKAFOR" not in caplog.text


def test_two_plugins_that_claim_one_guide_id_are_an_error_that_names_both(install, files):
    install(pond=plugin(guide_files=files(LAKE)))
    for guide in ("lake-814", "lake"):
        with pytest.raises(graybox.GrayboxError, match='"lake" and "pond" each claim the guide "lake-814"'):
            judged(guide)
    assert texas(transaction()).valid


def test_a_plugin_that_offers_one_guide_twice_is_told_so(install, files):
    install(hill=plugin(guide_files=files(HILL, HILL)))
    with pytest.raises(graybox.GrayboxError, match='"hill" offers the guide "hill-814" more than once'):
        judged("hill-814")


def test_a_function_name_that_two_plugins_claim_leaves_its_rules_unchecked(install, files):
    catalog = install(
        hill=plugin(guide_files=files(CHECKED), rule_functions=lambda: {"is-even": bool}),
        pond=plugin(rule_functions=lambda: {"is-even": bool}),
    )
    assert unchecked(judged("hill-814")) == [("check-digit", "plugin:hill, pond")]
    assert '"hill" and "pond" each claim the function "is-even"' in catalog.plugins.problems[0]


# The manual and the example.


@pytest.mark.parametrize("hook", HOOKS)
def test_every_hook_is_tested_and_has_a_typed_example_in_the_manual(hook):
    signature = str(inspect.signature(getattr(Hooks, hook)))
    signature = re.sub(r"self(, )?|collections\.abc\.|pathlib\.(_local\.)?", "", signature)
    assert f"### `{hook}`" in MANUAL
    assert f"@graybox.hookimpl\ndef {hook}{signature}:" in MANUAL
    assert any(name.startswith(f"test_{hook}_") for name in globals())


def test_the_manuals_examples_make_a_working_plugin(install, tmp_path):
    (tmp_path / "heron-814-drop.guide").write_bytes((EXAMPLE / "graybox_heron" / "heron-814-drop.guide").read_bytes())
    (tmp_path / "heron-in-virginia.guide").write_text(re.findall(r"```guide\n(.*?)```", MANUAL, re.DOTALL)[0])
    (tmp_path / "867.toml").write_text(TABLES_867)
    (module := tmp_path / "heron.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)))
    catalog = install(virginia=graybox_virginia, heron=SimpleNamespace(**runpy.run_path(str(module))))
    assert graybox.validate(drop("1236"), "heron").valid
    assert "heron" in catalog.validator(VIRGINIA).guide.context_keys["utility"].values
    assert catalog.plugins.problems == []


def drop(account):
    return transaction(f"BGN*13*D1*20260302~LIN**SH*EL~ASI*7*024~REF*12*{account}")


def test_the_example_plugins_own_examples_get_the_verdict_that_they_claim(install):
    catalog = install(heron=SimpleNamespace(**runpy.run_path(str(EXAMPLE / "graybox_heron" / "__init__.py"))))
    for example in catalog.validator("heron-814-drop").guide.examples:
        rules = [finding.rule for finding in findings(graybox.validate(example.edi, "heron"))]
        assert rules == ([example.breaks] if example.breaks else [])


RESPONSE = [
    "BGN*11*R1*20260303***E1",
    "N1*8S*HERON POINT ELECTRIC*1*402117583**41",
    "N1*SJ*SANDBAR ENERGY*1*771930446**40",
    "N1*8R*ORIEL BOATYARD",
]
SERVICE = ["REF*12*55018279", "REF*BLT*DUAL", "REF*PC*DUAL", "DTM*129*20260227"]
ACCEPT = [*RESPONSE, "N3*4 WHARF LN", "N4*ONANCOCK*VA*23417", "LIN*1*SH*EL*SH*CE", "ASI*WQ*021", "REF*BF*OSPREY"]
ACCEPT += [*SERVICE, "DTM*150*20260402"]
REJECT = [*RESPONSE, "LIN*1*SH*EL*SH*CE", "ASI*U*021", "REF*7G*SEA", *SERVICE[:-1]]


def test_the_example_plugin_works_once_pip_has_installed_it(tmp_path):
    options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, "--target", tmp_path, EXAMPLE], check=True)

    def run(*arguments, data=""):
        command = [sys.executable, "-c", "import graybox.cli; graybox.cli.main()", *arguments]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        done = subprocess.run(command, input=data, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.stderr == ""
        return done.stdout

    def rules(data, *arguments):
        report = json.loads(run("validate", "-", "--format", "json", "--guide", *arguments, data=data))
        return [[finding["rule"] for finding in result["findings"]] for result in report["transactions"]]

    assert "heron-814-drop" in run("guides")
    assert rules(drop("55018279") + drop("55018272"), "heron") == [[], ["account-check-digit"]]
    responses = "".join(map(transaction, [ACCEPT, changed("REF*12", "REF*12*55018272", body=ACCEPT), REJECT]))
    assert rules(responses, VIRGINIA, "--context", "utility=heron") == [[], ["heron-account"], []]
    at_another_co_op = [["billing-cycle-length"], ["billing-cycle-length"], ["heron-seasonal-reason"]]
    assert rules(responses, VIRGINIA, "--context", "utility=cvec") == at_another_co_op
