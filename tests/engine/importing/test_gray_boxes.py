"""A gray box becomes rules where that is certain, and open items everywhere else."""

import re

import pytest

from graybox.importing.gray_boxes.sentences import Row, split_rows, split_sentences
from tests.engine.importing.printing import (
    box,
    drafted,
    element,
    enrollment,
    errors,
    line,
    loop,
    open_words,
    page,
    party,
    ref,
    report,
)
from tests.support import unchecked

KINDS = [f"{service} {action}" for service in ("CE", "HU") for action in ("request", "accept", "reject")]


def usages(draft, context=None):
    """For each kind of line, whether REF*12 is Required, Not used or Optional."""

    def usage(kind):
        is_required = errors(draft.text, *line(kind), context=context)
        return "R" if is_required else "N" if errors(draft.text, *line(kind, "REF*12*1"), context=context) else "O"

    return "".join(map(usage, KINDS))


def rules(draft):
    return re.findall(
        r"rule [\w-]+: (.*?)(?:  #.*)?$", re.sub(r"\n {8,}(?!rule|open|note|code)", " ", draft.text), re.M
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["Required"], "RRRRRR"),
        (["Not Used."], "NNNNNN"),
        (["Request: Required Response: Required"], "RRRRRR"),
        (["Request: Not Used", "Accept Response: Required", "Reject Response: Optional"], "NRONRO"),
        (["Request: Not Used", "CE Accept Response: Required", "All Other Responses: Not Used"], "NRNNNN"),
        (["CE Request: Required", "All other Requests: Not Used"], "ROONOO"),
        (["Response: Not Used", "HU Accept Response: Required"], "ONNORN"),
        (["CE/HU Request: Required", "Accept or Reject Response: Not Used"], "RNNRNN"),
        (["Request:", "Required"], "ROOROO"),
        (["LIN03 = CE (Enrollment): Required", "LIN03 = HU: Not Used"], "RRRNNN"),
        (["Not used on the request. Required on accept responses."], "NRONRO"),
        (["Required on a reject, otherwise not used."], "NNRNNR"),
        (["Required.", "Not used on a reject."], "RRNRRN"),
        (["Required if ASI01 = WQ or U. Otherwise not used."], "NRRNRR"),
        (["If ASI01 is 7, U or WQ, then this segment is required."], "RRRRRR"),
        (["Used only when LIN03 is “CE”"], "OOONNN"),
    ],
)
def test_usage_rows_and_sentences_become_rules(rows, expected):
    draft = drafted(enrollment(ref("12", *rows)))
    assert (usages(draft), open_words(draft), draft.contradictions) == (expected, [], ())


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["Required if the account has changed."], "OOOOOO"),
        (["Required. Not used by co-operatives."], "OOOOOO"),
        (["Required", "Not Used"], "OOOOOO"),
        (["Required", "Omit it for unmetered service."], "OOOOOO"),
        (["Required", "Gas only"], "OOOOOO"),
        (["Optional only on a reject."], "OOOOOO"),
        (["Request: Required; not used by Lakeside", "Response: Not Used"], "ONNONN"),
        (["CE Accept Response: Required for each meter", "All Other Responses: Not Used"], "OONONN"),
        (["Request: Accept Response: Not Used Required", "All Other Responses: Not Used"], "OONOON"),
        (["Required if ASI01 = XX"], "OOOOOO"),
    ],
)
def test_a_usage_in_doubt_is_lenient_even_against_must_use_and_keeps_its_words(rows, expected):
    draft = drafted(enrollment(ref("12", *rows, usage="must use")))
    assert usages(draft) == expected
    assert rows[0].split(". ")[0] in " ".join(open_words(draft))


def test_a_situation_that_is_not_plain_is_a_question_and_its_rules_are_unchecked():
    draft = drafted(enrollment(ref("12", "Move-in Request: Required", "All Other Requests: Not Used")))
    (item,) = draft.open_items
    assert (item.kind, item.words, item.suggestion) == ("situation", "a move-in request", "BGN01 is 13")
    assert usages(draft) == "OOOOOO"
    assert unchecked(report(draft.text, *line("CE request")))


def test_a_kind_of_transaction_that_a_sentence_names_is_a_question_too():
    draft = drafted(enrollment(ref("12", "Required for Customer Move transaction.", usage="must use")))
    assert (open_words(draft), rules(draft)) == (["a customer move"], ["required on customer-move"])
    assert usages(draft) == "OOOOOO"


def test_one_question_stands_for_every_rule_that_names_the_same_case():
    words = "Required if the meter is in a co-operative's area, otherwise not used."
    draft = drafted(enrollment(ref("12", words), ref("45", words)))
    assert open_words(draft) == ["a case where the meter is in a co-operative's area"]
    assert len(unchecked(report(draft.text, *line("CE request")))) == 2


def test_a_row_in_the_heading_allows_a_segment_if_any_line_does():
    rows = "Request: Not Used", "CE Accept Response: Required", "All Other Responses: Not Used"
    text = drafted(enrollment(heading=[loop(party("BT", *rows)), loop(party("8R", "Reject: Not Used"))])).text
    mixed = [*line("CE accept"), *line("HU reject")]
    assert errors(text, "N1*BT*A", "N1*8R*B", *mixed) == []
    assert errors(text, *mixed) == [("missing", "N1")]
    assert errors(text, "N1*BT*A", "N1*8R*B", *line("CE reject")) == [("not-used", "N1")] * 2


def test_each_state_has_its_own_usage():
    boxes = "PA Use|Request: Required", "NJ Use|Same as PA", "MD Use|Not Used", "DE Use|Required for large accounts"
    draft = drafted(enrollment(ref("12", *boxes)))
    found = {state: usages(draft, {"state": state}) for state in ("pa", "nj", "md", "de")}
    assert found == {"pa": "ROOROO", "nj": "ROOROO", "md": "NNNNNN", "de": "OOOOOO"}
    assert open_words(draft) == ["DE Use: Required for large accounts"]


def test_a_box_for_some_party_that_is_not_a_state_makes_no_rule():
    draft = drafted(enrollment(ref("12", "Lakeside Use|Required"), ref("45", "Northern Use|Optional")))
    assert (usages(draft), open_words(draft)[0]) == ("OOOOOO", "Lakeside Use: Required")


def test_a_length_beside_a_possible_exception_is_no_rule():
    draft = drafted(
        enrollment(ref("12", elements=[element(2, "X AN 1/30", "Must be 10 digits.", "Gas has 12 digits.")]))
    )
    assert (rules(draft), [item.suggestion for item in draft.open_items]) == ([], ["has 10 digits", None])


def test_states_that_agree_need_no_context():
    draft = drafted(enrollment(ref("12", "PA Use|Required", "NJ/DE Use|Required")))
    assert (usages(draft), open_words(draft)) == ("RRRRRR", [])


@pytest.mark.parametrize(
    ("words", "rule"),
    [
        ("Meter numbers will only contain upper case letters (A-Z) and digits (0-9).", "has only capitals and digits"),
        ("Must be numeric.", "has only digits"),
        ("Alphanumeric characters only", "has only letters and digits"),
        ("Punctuation (spaces, hyphens) must be removed.", "has only letters and digits"),
        ("Only 5 or 9 digits are allowed.", "has 5 or 9 digits"),
        ("Its length must be at least 4 and no more than 12 characters.", "has 4 to 12 characters"),
        ("The name must not exceed twenty characters.", None),
        ("Maximum of 20 characters", "has at most 20 characters"),
        ("It should be ten digits long.", "has 10 digits, warning"),
        ("Format: CCYYMMDD", "is written as CCYYMMDD"),
        ("This value must be unique within the transaction.", "is unique"),
        ('Always "N/A"', None),
        ('Must be "ALL"', "is ALL"),
        ("Required if REF03 is not sent", "required when REF03 is not sent"),
        ("Condition: Must be sent if the description is sent.", "required when REF03 is sent"),
        ("For gas accounts the number must be 10 digits.", None),
        ("Canadian codes must be 6 characters.", None),
        ("The first part must be numeric.", None),
        ("Must be 10 digits if the utility is Lakeside.", None),
        ("REF03 required.", None),
    ],
)
def test_a_stock_sentence_becomes_a_rule_only_if_all_of_it_is_understood(words, rule):
    elements = [element(2, "X AN 1/30", words), element(3, "X AN 1/80", name="Description")]
    draft = drafted(enrollment(ref("12", elements=elements)))
    assert (rules(draft), open_words(draft)) == (([rule], []) if rule else ([], [words]))


def test_a_rule_about_a_telephone_number_is_not_laid_on_an_email_address():
    kinds = element(3, "X ID 2/2", codes={"TE": "Telephone", "EM": "Email"}, name="Communication Number Qualifier")
    contact = page(
        "PER", "080", [element(1, "M ID 2/2"), kinds, element(4, "X AN 1/80", "Digits only.")], area="heading"
    )
    (item,) = drafted(enrollment(heading=[loop(party("8R"), contact)])).open_items
    assert item.suggestion == "has only digits"


def test_only_one_means_one_finding_for_a_second():
    text = drafted(enrollment(ref("12", "Only one REF~12 will be sent per LIN loop."), ref("45"))).text
    assert errors(text, *line("CE request", "REF*12*1", "REF*12*2", "REF*45*1", "REF*45*2")) == [("repeated", "REF")]


def test_the_report_says_what_became_of_a_sentence_that_needs_no_rule():
    (made,) = drafted(enrollment(ref("12", "Only one REF~12 may be sent."))).rules
    assert made.text == "“Only one REF~12 may be sent.” became: at most 1 REF*12."


def test_only_one_per_transaction_holds_across_loops():
    text = drafted(enrollment(ref("12", "Only one REF*12 may be sent per transaction."))).text
    assert errors(text, *line("CE request", "REF*12*1"), *line("HU request")) == []
    assert errors(text, *line("CE request", "REF*12*1"), *line("HU request", "REF*12*1"))
    assert len(errors(text, *line("CE request", "REF*12*1", "REF*12*1"))) == 1


def test_a_code_can_require_another_element():
    codes = {
        "A13": ["Other", "REF03 Required. Tell the working group."],
        "API": "Incomplete (REF03 Required)",
        "A76": "No",
    }
    draft = drafted(enrollment(ref("7G", elements=[element(2, "X AN 1/30", codes=codes), element(3, "X AN 1/80")])))
    assert (rules(draft), open_words(draft)) == (["required when REF02 is A13 or API"], ["Tell the working group."])


def test_a_code_can_be_limited_to_some_cases():
    codes = {
        "021": ["Add", "Used when requesting the following services: CE - Generation Services"],
        "029": ["Ask", "An inquiry, used only if LIN03 = HU."],
    }
    draft = drafted(enrollment(ref("12", elements=[element(2, "X AN 1/30", codes=codes)])))
    assert rules(draft) == ["is 021 on request when LIN03 is CE", "is not 029 unless LIN03 is HU"]
    assert "An inquiry," in draft.text


def test_a_rule_about_a_value_holds_only_in_the_row_that_has_it():
    amount = page("AMT", "060", [element(1, "M ID 1/3", codes={"7N": "Share"}), element(2, "M R 1/18")])
    amount.notes = box("CE Request: Must be value 1\tRequired", "Response: Optional")
    text = drafted(enrollment(amount)).text
    assert errors(text, *line("CE request", "AMT*7N*1.0")) == errors(text, *line("CE accept", "AMT*7N*.5")) == []
    assert errors(text, *line("CE request", "AMT*7N*.5"))
    assert errors(text, *line("CE request")) == [("missing", "AMT")]


def test_a_list_under_a_heading_applies_to_the_service_that_it_names():
    lists = {"Enrollment (CE) Codes": {"A76": "No account"}, "Usage (HU) Codes": {"HUU": "No usage"}}
    elements = [element(2, "X AN 1/30", codes=codes, heading=heading) for heading, codes in lists.items()]
    text = drafted(enrollment(ref("7G", elements=elements))).text
    assert errors(text, *line("CE reject", "REF*7G*A76"), *line("HU reject", "REF*7G*HUU")) == []
    assert len(errors(text, *line("CE reject", "REF*7G*HUU"))) == 1


def test_values_that_are_listed_in_prose_become_codes():
    notes = "When REF01 is BLT, valid values for REF02 are:", "LDC - The utility bills", "DUAL - Each party bills"
    text = drafted(enrollment(ref("BLT 12", elements=[element(2, "X AN 1/30", *notes)]))).text
    assert errors(text, *line("CE request", "REF*BLT*DUAL", "REF*12*123")) == []
    assert len(errors(text, *line("CE request", "REF*BLT*123"))) == 1


def test_a_list_that_says_it_is_incomplete_only_warns():
    reasons = element(2, "X AN 1/30", "Other codes may be used by agreement.", codes=dict.fromkeys("ABC", "A reason"))
    result = report(drafted(enrollment(ref("7G", elements=[reasons]))).text, *line("CE reject", "REF*7G*ZZZ"))
    assert [each.severity for each in result.transactions[0].findings] == ["warning"]


def test_a_code_that_names_a_format_lays_it_on_the_next_element():
    form = element(5, "X ID 2/3", codes={"D8": "Date Expressed in Format CCYYMMDD"})
    draft = drafted(enrollment(page("DTM", "040", [element(1, "M ID 3/3"), form, element(6, "X AN 1/35")])))
    assert rules(draft) == ["is written as CCYYMMDD when DTM05 is D8"]


def test_a_caption_is_a_plain_note_and_a_table_is_one_item():
    account = ref("12", elements=[element(2, "X AN 1/30", "Account number")])
    account.notes = box("If\tThen", "LDC\tone bill", "DUAL\ttwo bills")
    draft = drafted(enrollment(account))
    assert '  note "Account number"' in draft.text
    assert open_words(draft) == ["If | Then; LDC | one bill; DUAL | two bills"]


def test_sentences_and_rows_are_split_as_a_reader_would():
    assert split_sentences("Send it, e.g. On Monday. Required if new. Otherwise not used.") == [
        "Send it, e.g. On Monday.",
        "Required if new. Otherwise not used.",
    ]
    assert split_sentences("1. Send it. Then wait.") == ["1. Send it.", "Then wait."]
    assert split_rows("Request: Not Used CE Accept Response: Required All other Responses: Not Used") == [
        Row("Request", "Not Used"),
        Row("CE Accept Response", "Required"),
        Row("All other Responses", "Not Used"),
    ]
    assert split_rows("Condition: Required if new") == [Row("", "Condition: Required if new")]
