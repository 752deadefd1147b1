import csv
import io
import json

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main
from tests.support import MOVE_IN, TEXAS, VIRGINIA, changed, enveloped, transaction

FAULTY = changed("REF*Q5", "REF*Q5**1044-372")


def run(*arguments, given=None):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], input=given)


@pytest.fixture
def accept(catalog):
    """It has two lines, and the first has two meters."""
    return next(one.edi for one in catalog.validator(VIRGINIA).guide.examples if "demand meter" in one.title)


def test_read_gives_the_report_of_validate_with_fields_and_exits_as_it_does():
    data = enveloped(MOVE_IN, FAULTY).replace("GE*2*", "GE*3*")
    read, validated = (
        run(name, "-", "--guide", TEXAS, "--format", "json", given=data) for name in ("read", "validate")
    )
    report = json.loads(read.stdout)
    assert [one.pop("fields")["service"]["esi_id"] for one in report["transactions"]] == [
        "10443720004418265",
        "1044-372",
    ]
    assert (report, read.exit_code) == (json.loads(validated.stdout), 1)
    assert json.loads(run("read", "-", "--guide", TEXAS, given="").stdout)["transactions"] == []


@pytest.mark.parametrize(
    "options",
    [("--format", "json"), ("--format", "jsonl", "--describe"), ("--format", "csv", "--describe")],
    ids=" ".join,
)
def test_what_read_wrote_is_written_back(options):
    read = run("read", "-", "--guide", TEXAS, *options, given=transaction())
    written = run("write", "-", "--guide", "texas", given=read.stdout)
    assert (written.exit_code, written.stdout) == (0, transaction())


@pytest.mark.parametrize("loop", ["service", "service.meter"])
def test_a_table_has_a_row_for_each_instance_and_is_written_back(accept, loop):
    table = run("read", "-", "--guide", VIRGINIA, "--format", "csv", "--loop", loop, given=accept).stdout
    rows = list(csv.DictReader(io.StringIO(table)))
    meters = {"service": ["K5520871\nUNMETERED", ""], "service.meter": ["K5520871", "UNMETERED", ""]}[loop]
    assert [row["service.meter.meter_number"] for row in rows] == meters
    assert {row["customer.name"] for row in rows} == {"HALVORSEN BAKERY"}
    assert run("write", "-", "--guide", VIRGINIA, "--loop", loop, "--control-number", 2, given=table).stdout == accept


def test_a_cell_never_becomes_a_formula_and_errors_go_beside_the_table():
    result = run(
        "read", "-", "--guide", TEXAS, "--format", "csv", given=transaction(changed("N1*8R", "N1*8R*=1+1", body=FAULTY))
    )
    (row,) = csv.DictReader(io.StringIO(result.stdout))
    assert (row["customer.name"], row["_valid"], result.exit_code) == ("'=1+1", "false", 1)
    assert "esi-id-characters" in result.stderr


def test_a_table_as_a_spreadsheet_saves_it_is_written_alike(tmp_path):
    table = run("read", "-", "--guide", TEXAS, "--format", "csv", given=transaction()).stdout
    (path := tmp_path / "saved.csv").write_text(table.replace("2026-03-09", "3/9/2026"), encoding="utf-16")
    assert run("write", path, "--guide", TEXAS).stdout == transaction()


def test_write_gives_no_x12_for_an_invalid_record_unless_asked(tmp_path):
    records = json.dumps([record.fields for record in graybox.read(enveloped(FAULTY, MOVE_IN), TEXAS)])
    result = run("write", "-", "--guide", TEXAS, given=records)
    assert (result.exit_code, result.stdout) == (1, transaction(number="0002"))
    assert "-, record 1: transaction 0001" in result.stderr
    assert "service.esi_id: " in result.stderr
    result = run("write", "-", "--guide", TEXAS, "--allow-invalid", "--out", tmp_path / "out.x12", given=records)
    assert (result.exit_code, (tmp_path / "out.x12").read_text().count("ST*814")) == (1, 2)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("", "The file is empty"),
        ("[]", "holds no records"),
        ('{"customer": ', "not sound JSON"),
        ('{"customer": {}, "customer": {}}', '"customer" twice'),
        ("[" * 100_000, "nested too deeply"),
        ('{"custmer": {}}', '-, record 1: There is no field "custmer". Did you mean "customer"?'),
        ("customer.name,zip_code\nA,1\n", 'Did you mean "customer.service_address.zip_code"?'),
        ("who,where\nA,1\n", 'The heading "who" is not a field'),
        ("_transaction,customer.name\n1,A\n1,B\n", "Row 3 is of the same _transaction as row 2"),
        (transaction(), "is X12 already"),
    ],
    ids=lambda value: value[:30],
)
def test_a_file_that_holds_no_sound_records_is_a_wrong_call(given, words):
    result = run("write", "-", "--guide", TEXAS, given=given)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_an_unknown_loop_gets_a_suggestion():
    result = run("read", "-", "--guide", VIRGINIA, "--format", "csv", "--loop", "meter", given="")
    assert (result.exit_code, result.stderr) == (2, 'Error: There is no loop "meter". Did you mean "service.meter"?\n')


def test_the_schema_has_titles_codes_and_lengths():
    schema = json.loads(run("schema", TEXAS).stdout)
    assert schema == graybox.load_guide(TEXAS).json_schema()
    service = schema["properties"]["service"]
    assert service["properties"]["billing_type"]["enum"] == ["DUAL", "ESP", "LDC"]
    assert service["properties"]["esi_id"].items() >= {"title": "ESI ID", "maxLength": 80}.items()
    assert service["required"] == ["line_identifier", "billing_type", "esi_id", "special_needs", "move_in_date"]
