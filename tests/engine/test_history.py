import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import graybox
from graybox.catalog.installed import installed_catalog
from tests.support import ROOT, VIRGINIA, changed, enveloped, findings, texas, transaction, unchecked

REQUEST, ACCEPT = (
    example.edi.split("~\n")[1:-2] for example in installed_catalog().validator(VIRGINIA).guide.examples[:2]
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "history.db"


def broken(data, history):
    return [finding.rule for finding in findings(texas(data, history=history))]


def sent(number):
    return enveloped(number=f"{number:09}")


def virginia(body, history):
    return graybox.validate(transaction(body), VIRGINIA, {"utility": "dvp"}, history=history)


def test_a_reference_in_another_envelope_is_a_repeat_and_a_retry_is_not(path):
    assert broken(sent(1), path) == broken(sent(1), path) == []
    assert broken(sent(2), path) == ["reference-never-reused"]
    assert broken(sent(1), path) == []


def test_each_party_has_its_own_references(path):
    broken(sent(1), path)
    assert broken(sent(2).replace("614882307", "614882308"), path) == []


def test_an_isa13_is_not_used_again_for_other_content(path):
    broken(sent(1), path)
    assert broken(sent(1).replace("MVI0017", "MVI0018"), path) == ["control-number-repeated"]


def test_a_dry_run_reads_and_adds_nothing(path):
    with graybox.History(path, dry_run=True) as dry:
        assert broken(sent(1), dry) == []
        assert broken(sent(2), path) == []
        assert broken(sent(1), dry) == ["reference-never-reused"]


def test_of_simultaneous_copies_exactly_one_is_the_original(path):
    with ThreadPoolExecutor(6) as pool:
        verdicts = list(pool.map(lambda number: broken(sent(number), path), range(1, 7)))
    assert sorted(verdicts) == [[], *[["reference-never-reused"]] * 5]


def test_what_is_older_than_the_stated_time_is_forgotten(path, monkeypatch):
    with graybox.History(path, days=2) as history:
        broken(sent(1), history)
    later = time.time() + 3 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    assert broken(sent(2), path) == []


def test_a_response_finds_its_request(path):
    wrong = changed("LIN", "LIN*OTHER*SH*EL*SH*CE", body=ACCEPT)
    assert "matching-request" in dict(unchecked(virginia(wrong, path))).values()
    virginia(REQUEST, path)
    given = graybox.validate(transaction(wrong), VIRGINIA, {"utility": "dvp"}, transaction(REQUEST))
    assert findings(virginia(wrong, path)) == findings(given) != []


def test_only_what_the_rules_read_is_kept(path):
    virginia(changed("N1*8S", "N1*8S*UNREAD UTILITY NAME*1*402117583**40", body=REQUEST), path)
    assert "UNREAD" not in "".join(sqlite3.connect(path).iterdump())


@pytest.mark.parametrize(
    ("script", "error"), [("CREATE TABLE other (a)", "not a Graybox history"), (None, "not a database")]
)
def test_another_file_is_refused_and_left_alone(path, script, error):
    sqlite3.connect(path).executescript(script) if script else path.write_text("account,name\n" * 20)
    before = path.read_bytes()
    with pytest.raises(graybox.GrayboxError, match=error):
        graybox.History(path)
    assert path.read_bytes() == before


def test_a_partner_table_gives_each_transaction_its_guide_and_context():
    stranger = changed("REF*Q5", "REF*Q5**10089010004418265")
    data = transaction(REQUEST) + transaction(number="0002") + transaction(stranger, "0003")
    first, second, third = graybox.validate(data, partners=ROOT / "examples/partners.csv").transactions
    assert [(result.guide, result.valid) for result in (first, second)] == [(VIRGINIA, True), ("tx-814-16", True)]
    assert not {"context:utility", "context:territory"} & {e.needs for r in (first, second) for e in r.unchecked}
    assert [finding.rule for finding in third.findings] == ["no-guide"]
    assert graybox.validate(data, "texas", partners=ROOT / "examples/partners.csv").valid


@pytest.mark.parametrize(
    ("row", "error"),
    [("buyer,1,texas,", "Write sender"), ("sender,1,ohio,", "ohio"), ("sender,1,texas,territory=moon", "moon")],
)
def test_a_wrong_partner_row_is_named(tmp_path, row, error):
    (path := tmp_path / "partners.csv").write_text(f"where,value,guide,context\n{row}\n")
    with pytest.raises(graybox.GrayboxError, match=f"at row 2.*{error}"):
        graybox.validate(transaction(), partners=path)


def test_a_stream_that_is_left_waiting_has_committed_what_it_gave_and_locks_nobody_out(path, monkeypatch):
    monkeypatch.setattr("graybox.history.session._BATCH_EVENTS", 2)
    monkeypatch.setattr("graybox.history.file._SECONDS_TO_WAIT", 0)
    bodies = [changed("BGN", f"BGN*13*MVI00{number}*20260302*****16") for number in range(17, 22)]
    stream = graybox.validate_stream(enveloped(*bodies), "tx-814-16", history=path)
    assert next(stream).valid
    assert broken(sent(2), path) == ["reference-never-reused"]
    assert [result.valid for result in stream] == [True] * 4
    monkeypatch.undo()
    assert broken(enveloped(*bodies), path) == [], "a retry is known however it is cut into batches"


def test_each_record_has_its_own_fields_with_history_too(path):
    data = enveloped(*(changed("BGN", f"BGN*13*R{number}*20260302*****16") for number in range(3)))
    fields = [[record.fields for record in graybox.read(data, "tx-814-16", history=each)] for each in (None, path)]
    assert fields[0] == fields[1] != fields[1][::-1]


@pytest.mark.parametrize("marks", ["|!", "\x1c\x1d", "\x1d\x1c"])
def test_a_retry_is_known_in_other_delimiters_and_with_other_padding(path, marks):
    data = sent(1)
    assert broken(data, path) == []
    assert broken(data.translate(str.maketrans("*~", marks)), path) == []
    assert "reference-never-reused" not in broken(data.replace("ASI*7*021~", "ASI*7*021**~"), path)
