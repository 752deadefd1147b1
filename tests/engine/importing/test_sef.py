"""SEF files, and `graybox import`."""

import random
from contextlib import suppress

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main
from graybox.importing import DocumentError
from graybox.importing.importer import import_here
from graybox.importing.sef import read_sef

SEF = r""".VER 1.6
.INI
HERON,,004 030,X,X12-4030,Heron Supply invoice
.SETS
810=^[ST,M][BIG*1,M][.NTE,,100]+5{:200[!N1*1]+10[N3,,2]}{:1[.N9][MSG,M]}^{:>1[IT1*1@20,M][$QTY
*1,,5]}^[SE,M]
.SEGS
ST=[143,M][329,M]
BIG=[373,M][76,M][373][324],.@#
N1=[98,M][93][66][67]+R0203P0304,..[2:10]
N3=[166,M][166]
IT1=[350]{2[235][234]}+P0203P0405,.....
QTY=[673,M][380][C001],..@*1
SE=[96,M][329,M]
.COMS
C001=[355,M][1018],.
.ELMS
76=AN,1,22
93=AN,1,60
96=N0,1,10
98=ID,2,3
143=ID,3,3
166=AN,1,55
234=AN,1,48
235=ID,2,2
329=AN,4,9
350=AN,1,20
355=ID,2,2
373=DT,8,8
380=R,1,15
673=ID,2,2
.CODES
98=01:09,BT,ST%[BT,ST{XX}]+810/4///1
235=A1:A9,BP,VP%[A1:A3]+810/20///2[]+810/20///4
355=EA,KG,LB%[*-LB]+810/21///3-1
673=01:19%[*{ZZ}]+810/21///1
.VALREFS
810/4///2=NAMES
.VALLISTS
NAMES="Our names"
'HERON NORTH
.TEXT,SETS
810,3,In force from June.
810~4,3,Andr\233's party
810~2~2,0,Our number.\r\nMust be numeric.
810~4~1~BT~1~0,0,Who pays.
.TEXT,ELMS
98~XX~1~1,0,Our own code
"""
INVOICE = "ST*810*0001~BIG*20260302*17~N1*BT*HERON~IT1*1*A2*9*VP*8~QTY*01*5*EA~SE*6*0001~"


def run(*arguments):
    return CliRunner().invoke(main, ["import", *map(str, arguments)])


@pytest.fixture
def document(tmp_path):
    (path := tmp_path / "810 Heron.sef").write_text(SEF, newline="\r\n")
    return path


def test_a_set_has_its_used_segments_with_their_loops_and_positions():
    (guide,) = read_sef(SEF.encode())
    assert (guide.set, guide.x12, guide.title) == ("810", "004030", "Heron Supply invoice")
    assert [(each.id, each.area, each.position, each.usage, len(each.loops)) for each in guide.segments] == [
        ("ST", "heading", "010", None, 0),
        ("BIG", "heading", "020", None, 0),
        ("N1", "heading", "035", "must use", 1),
        ("N3", "heading", "045", None, 1),
        ("IT1", "detail", "010", None, 1),
        ("QTY", "detail", "020", "recommended", 1),
        ("SE", "summary", "010", None, 0),
    ]


def test_masks_code_subsets_and_notes_reach_the_draft(tmp_path):
    (draft,) = import_here(SEF.encode(), "heron.sef").drafts
    (path := tmp_path / "heron.guide").write_text(draft.text, encoding="utf-8")
    elements = {each["ref"]: each for one in graybox.load_guide(path).to_dict()["segments"] for each in one["elements"]}
    assert [ref for ref in elements if ref[:2] in ("BI", "N1")] == ["BIG01", "BIG02", "N101", "N102"]
    assert (elements["N102"]["min"], elements["N102"]["max"]) == (2, 10)
    assert {ref: each["codes"] for ref, each in elements.items() if each["codes"]} == {
        "N101": ["BT", "ST", "XX"],
        "IT102": ["A1", "A2", "A3"],
        "QTY03-01": ["EA", "KG"],
    }
    for words in ('"André\'s party"', 'code XX "Our own code"', '"Who pays."', "HERON NORTH", "In force from June."):
        assert words in draft.text
    assert [graybox.validate(INVOICE.replace("*17", number), path).valid for number in ("*17", "*A7")] == [True, False]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"EDIDE1001\x01\xd6\xe4", "vendor's own binary form"),
        (b".VER 1.6\n.SETS\nINVOIC=[UNH,M]\n", "does not read EDIFACT"),
        (b".INI\nA,,004 010\n", "defines no transaction set"),
        (b".VER 1.6\n.SETS\n810=" + b"{:1[N1]" * 50, "nests loops over"),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_cause(data, cause):
    with pytest.raises(DocumentError, match=cause):
        import_here(data, "bad.sef")


def test_no_damage_to_a_file_is_a_crash():
    chance = random.Random(17)
    for round_number in range(400):
        text = list(SEF)
        for _ in range(chance.randint(1, 8)):
            start = chance.randrange(10, len(text))
            text[start : start + chance.choice([0, 1, 1, 30])] = chance.choices("[]{}^+-*@,:;.%=~/\\\n09AZé²", k=2)
        with suppress(DocumentError):
            data = "".join(text).encode()
            assert read_sef(data) if round_number % 10 else import_here(data, "heron.sef").drafts


def test_the_command_writes_a_draft_and_a_report_and_spares_an_edited_draft(document, tmp_path):
    out = tmp_path / "new" / "drafts"
    result = run(document, "--out", out)
    assert (result.exit_code, sorted(path.name for path in out.iterdir())) == (
        0,
        ["heron-810-report.md", "heron-810.guide"],
    )
    assert "an X12 004030 810 with 7 segments" in result.output
    (draft := out / "heron-810.guide").write_text("edited")
    result = run(document, "--out", out)
    assert (result.exit_code, draft.read_text()) == (2, "edited")
    assert "--overwrite" in result.output


def test_the_command_exits_with_1_for_no_guide_and_2_for_a_wrong_call(document, tmp_path):
    document.write_text("Minutes of the March meeting.")
    result = run(document, "--out", tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (1, False)
    assert "810 Heron.sef cannot be imported" in result.output
    assert run(tmp_path / "nothing.pdf", "--out", tmp_path).exit_code == run(document).exit_code == 2
