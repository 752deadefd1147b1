import pytest

import graybox
from tests.support import changed, findings, places, transaction, unchecked

HEADING = [
    "BGN*13*B17*260302*******20",
    "N1*8S*NOTCH VALLEY ELECTRIC*1*052718346",
    "N1*SJ*LOON LAKE POWER*1*741903258",
]
SEGMENTS = {
    "REF*TN": "REF*TN*T1",
    "DTM*007": "DTM*007*****D8*20260401",
    "DTM*MRR": "DTM*MRR*****D8*20260318",
    "NM1": "NM1*8R*3*LAFL*****97*3308140072",
    "N3": "N3*61 SUGARHOUSE RD",
    "N4": "N4*PLYMOUTH*NH*03264",
    "REF*5B": "REF*5B*LL-20417",
    "REF*PRT": "REF*PRT*E",
    "REF*BLT": "REF*BLT*C",
    "REF*PR": "REF*PR*24",
    "REF*TX": "REF*TX*N",
    "REF*BF": "REF*BF*09",
    "REF*MG": "REF*MG*K77",
    "REF*RB": "REF*RB*HOME24",
    "REF*99": "REF*99*RES1",
    "REF*QY": "REF*QY*A",
    "REF*1Q": "REF*1Q*OK",
    "REF*11": "REF*11*3308199450",
    "REF*5E": "REF*5E*ODETTE MARCHAND",
    "REF*SU": "REF*SU*TOWNPOOL7",
}
FUNCTIONS = {
    "enroll": ("E", "supplier"),
    "success": ("E", "utility"),
    "supplier-change": ("C", "supplier"),
    "utility-change": ("C", "utility"),
    "move": ("M", "utility"),
    "supplier-drop": ("D", "supplier"),
    "customer-drop": ("D", "utility"),
    "confirmation": ("F", "utility"),
}
# A letter for each function above. R: required. w: a warning if absent. o: optional. -: a warning if sent.
USAGE = {
    "REF*TN": "wwwwwwww",
    "DTM*007": "----w-wR",
    "DTM*MRR": "----oo-o",
    "N3": "-woow---",
    "N4": "-woow---",
    "REF*5B": "RRRRRRRR",
    "REF*PRT": "ooooo---",
    "REF*BLT": "RRooR---",
    "REF*PR": "ooooo---",
    "REF*TX": "ooooo---",
    "REF*BF": "-RooR---",
    "REF*MG": "ooooo---",
    "REF*RB": "ooooo---",
    "REF*99": "-oooo-w-",
    "REF*QY": "----oo-o",
    "REF*1Q": "-R-----R",
    "REF*11": "--ooR---",
    "REF*5E": "--oo----",
    "REF*SU": "ooooo---",
}


def usage(label, function):
    return USAGE.get(label, "R" * len(FUNCTIONS))[list(FUNCTIONS).index(function)]


def loop(function, line=1, plus=None, minus=None):
    """A LIN loop with all that its function wants."""
    labels = [label for label in SEGMENTS if (usage(label, function) in "Rw" or label == plus) and label != minus]
    return [f"LIN*{line}*SH*{FUNCTIONS[function][0]}", *(SEGMENTS[label] for label in labels)]


def judged(body, sender=None, request=None):
    return graybox.validate(transaction(body), "nh-814", {"sender": sender} if sender else None, request)


def said(*arguments, **options):
    return [f"{f.rule}{'?' * (f.severity == 'warning')}" for f in findings(judged(*arguments, **options))]


def needing(need, report):
    return {rule for rule, needs in unchecked(report) if needs == need}


MOVE = [*HEADING, *loop("move"), "REF*PRT*E", "REF*TX*N", "REF*MG*K77", "REF*QY*A"]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("label", USAGE)
def test_each_function_has_its_own_segments(function, label):
    def severities(**difference):
        found = findings(judged([*HEADING, *loop(function, **difference)], FUNCTIONS[function][1]))
        assert all("*".join(filter(None, (f.segment, f.qualifier))) == label for f in found)
        return [finding.severity for finding in found]

    assert severities(plus=label) == {"-": ["warning"]}.get(usage(label, function), [])
    assert severities(minus=label) == {"R": ["error"], "w": ["warning"]}.get(usage(label, function), [])


@pytest.mark.parametrize(
    ("segment", "replacing", "rules"),
    [
        ("BGN*11*B17*260302*******20", "BGN", ["BGN/BGN01:codes"]),
        ("BGN*13*b-17/a*260302*******20", "BGN", []),
        ("BGN*13*B17*260302", "BGN", ["BGN/BGN10:usage"]),
        ("BGN*13*B17*000229*******20", "BGN", []),
        ("BGN*13*B17*000229*******19", "BGN", ["creation-date"]),
        ("BGN*13*B17*260302*******-20", "BGN", ["century-digits"]),
        ("BGN*13*B17*260302***R9****20", "BGN", ["BGN/BGN06:usage"]),
        ("N1*8S**1*052718346", "N1*8S", []),
        ("N1*8S*NOTCH*1*52718346", "N1*8S", ["duns-length?"]),
        ("N1*SJ*LOON*9*7419032580001", "N1*SJ", ["N1*SJ/N103:codes"]),
        ("N1*SJ*LOON*1*741903258**41", "N1*SJ", ["N1*SJ/N106:usage"]),
        ("LIN**SV*M", "LIN", []),
        ("LIN*1*EL*M", "LIN", ["LIN/LIN02:codes"]),
        ("LIN*1*SV*Q", "LIN", ["known-function?"]),
        ("DTM*007*****D8*20260229", "DTM", ["real-date"]),
        ("DTM*007*****D8*260401", "DTM", ["real-date"]),
        ("DTM*007*****D6*260401", "DTM", ["LIN/DTM*007/DTM06:codes"]),
        ("DTM*007*260401****D8*20260401", "DTM", ["LIN/DTM*007/DTM02:usage"]),
        ("NM1*8R*3*NG*****97*3308140072", "NM1", []),
        ("NM1*8R*3*LAFLA*****97*3308140072", "NM1", ["name-key-length"]),
        ("NM1*8R*3******97*3308140072", "NM1", ["name-key?"]),
        ("NM1*8R*3*LAFL", "NM1", ["utility-account?"]),
        ("NM1*MQ*3*LAFL*****97*3308140072", "NM1", ["LIN/NM1/NM101:codes"]),
        ("NM1*8R*2*LAFL*****97*3308140072", "NM1", ["LIN/NM1/NM102:codes"]),
        ("NM1*8R*3*LAFL*****32*3308140072", "NM1", ["LIN/NM1/NM108:codes"]),
        ("N4*OSLO**0150*NO", "N4", []),
        ("REF*PRT*B", "REF*PRT", ["LIN/NM1/REF*PRT/REF02:codes"]),
        ("REF*BLT*DUAL", "REF*BLT", ["LIN/NM1/REF*BLT/REF02:codes"]),
        ("REF*TX*X", "REF*TX", ["LIN/NM1/REF*TX/REF02:codes"]),
        ("REF*QY*E", "REF*QY", ["known-off-cycle-reading?"]),
        ("REF*MG**K91", "REF*MG", []),
        ("REF*MG*K77*K91", "REF*MG", []),
        ("REF*BF*09*MONTHLY", "REF*BF", ["LIN/NM1/REF*BF/REF03:usage"]),
    ],
)
def test_element_rules(segment, replacing, rules):
    assert said(changed(replacing, segment, body=MOVE), "utility") == rules


@pytest.mark.parametrize(
    ("segment", "replacing", "element"),
    [
        ("BGN*13*B17*20260302*******20", "BGN", "BGN03"),
        ("BGN*13*B17*260431*******20", "BGN", "BGN03"),
        ("BGN*13*B17*260302*******2", "BGN", "BGN10"),
        ("N1*SJ*LOON*1*" + "7" * 21, "N1*SJ", "N104"),
        ("LIN*1*SV", "LIN", "LIN03"),
        ("DTM*007*****D8", "DTM", "DTM07"),
        ("NM1*8R*3*LAFL*****97", "NM1", "NM109"),
        ("NM1*8R*3*LAFL******3308140072", "NM1", "NM108"),
        ("NM1*8R*3*LAFL*****97*" + "3" * 21, "NM1", "NM109"),
        ("REF*MG", "REF*MG", "REF02"),
        ("REF*BF", "REF*BF", "REF02"),
    ],
)
def test_a_breach_of_x12_003070_is_one_finding(segment, replacing, element):
    found = findings(judged(changed(replacing, segment, body=MOVE), "utility"))
    assert [(finding.layer, finding.element) for finding in found] == [("x12", element)]


@pytest.mark.parametrize(("start", "codes"), [("REF*PRT", "ACDEHLNT"), ("REF*BLT", "CP"), ("REF*TX", "NY")])
def test_just_the_printed_codes_are_accepted(start, codes):
    letters = map(chr, range(ord("A"), ord("Z") + 1))
    assert "".join(code for code in letters if not said(changed(start, f"{start}*{code}", body=MOVE))) == codes


def test_both_parties_are_named_once_in_either_order():
    bgn, utility, supplier = HEADING
    assert said([bgn, supplier, utility, *loop("move")]) == []
    assert said([bgn, supplier, *loop("move")]) == ["N1*8S:usage"]
    assert said([bgn, utility, *loop("move")]) == ["N1*SJ:usage"]
    assert said([*HEADING, supplier, *loop("move")]) == ["N1*SJ:repeats"]


def test_a_batch_needs_a_line_and_each_line_one_customer():
    assert said(HEADING) == ["LIN:usage"]
    assert said([*HEADING, "LIN*1*SH*C", "REF*TN*T1"]) == ["LIN/NM1:usage"]
    assert "LIN/NM1:usage" in said([*HEADING, *loop("supplier-change", minus="NM1")])
    assert said([*MOVE, SEGMENTS["NM1"], SEGMENTS["REF*5B"]]) == ["LIN/NM1:repeats"]


@pytest.mark.parametrize("label", ["REF*TN", "DTM*007", "N3", "N4", "REF*5B", "REF*MG"])
def test_no_segment_repeats_within_a_loop(label):
    body = changed(label, SEGMENTS[label], SEGMENTS[label], body=MOVE)
    assert places(judged(body)) == [("repeated", label.partition("*")[0])]


def test_the_tracking_number_goes_ahead_of_the_customer():
    report = judged([*HEADING, *loop("move", minus="REF*TN"), SEGMENTS["REF*TN"]])
    assert [(f.segment, f.qualifier) for f in findings(report) if f.severity == "error"] == [("REF", "TN")]


def test_line_identifiers_differ_but_need_no_order():
    assert said([*HEADING, *loop("move", 9), *loop("move", 2), *loop("move", ""), *loop("move", "")]) == []
    assert said([*HEADING, *loop("move", 2), *loop("move", 2)]) == ["line-unique"]


def test_a_finding_says_which_account_it_is_about():
    second = changed("NM1", "NM1*8R*3*ORR*****97*3307755316", body=loop("move", 2, minus="REF*BF"))
    (finding,) = findings(judged([*HEADING, *loop("success"), *second, *loop("confirmation", 3)], "utility"))
    assert finding.rule == "billing-cycle"
    assert "LIN loop 2 (Utility account 3307755316, Supplier account LL-20417)" in finding.message


@pytest.mark.parametrize(
    ("function", "label", "rule"), [("move", "REF*11", "new-account"), ("confirmation", "DTM*007", "effective-date")]
)
def test_a_supplier_may_not_send_a_move_or_confirmation_which_is_still_judged(function, label, rule):
    assert places(judged([*HEADING, *loop(function)], "supplier")) == [("rule-broken", "LIN")]
    assert set(said([*HEADING, *loop(function, minus=label)], "supplier")) == {"utility-only-functions", rule}
    assert said([*HEADING, *loop(function, minus=label)]) == [rule]


def test_the_sender_is_never_guessed():
    report = judged([*HEADING, *loop("enroll")])
    assert findings(report) == []
    assert {"billing-cycle", "completion-status"} <= needing("context:sender", report)
    assert needing("context:sender", judged([*HEADING, *loop("supplier-change")])) == set()


def test_what_holds_in_both_directions_needs_no_sender():
    assert said([*HEADING, *loop("enroll", minus="REF*BLT")]) == ["billing-option"]
    assert said([*HEADING, *loop("supplier-drop", minus="REF*5B")]) == ["supplier-account"]


@pytest.mark.parametrize("sender", ["supplier", "utility", None])
def test_a_function_whose_code_is_lost_is_a_warning_and_leaves_its_rules_unchecked(sender):
    body = [*HEADING, "LIN*1*SH*Q", SEGMENTS["REF*TN"], SEGMENTS["NM1"]]
    assert said(body, sender) == ["known-function?"]
    left = needing("fact", judged(body, sender))
    assert {"supplier-account", "completion-status", "unknown-function-segments"} <= left


def test_a_response_should_return_its_accounts_tracking_number():
    def about(function, line, number, account):
        body = changed("REF*TN", f"REF*TN*{number}", body=loop(function, line))
        return changed("NM1", f"NM1*8R*3*LAFL*****97*{account}", body=body)

    def answered(number, account):
        return said([*HEADING, *about("success", 1, number, account)], "utility", yesterday + today)

    yesterday = transaction([*HEADING, *about("enroll", 1, "T0", "3300")])
    lines = [*about("enroll", 1, "T1", "3301"), *about("enroll", 2, "T2", "3302"), *about("enroll", 3, "T3", "3302")]
    today = transaction([*HEADING, *lines], "0002")
    assert answered("T0", "3300") == answered("T2", "3302") == answered("T3", "3302") == []
    assert answered("T9", "3301") == ["tracking-number-returned?"]
    assert answered("T2", "3301") == ["tracked-account?"]
    assert said([*HEADING, *about("move", 1, "T9", "3301")], "utility", today) == []


def test_rules_that_need_more_than_the_file_are_unchecked():
    assert set(unchecked(judged([*HEADING, *loop("success")], "utility"))) == {
        ("one-batch-a-day", "history"),
        ("control-number-never-reused", "history-store"),
        ("reference-never-reused", "history-store"),
        ("duns-identifies-party", "fact"),
        ("response-expected", "fact"),
        ("name-key-matches", "table:customers"),
        ("tracking-number-returned", "request"),
        ("tracked-account", "request"),
        ("known-completion-status", "table:completion-statuses"),
    }


def test_a_utility_can_supply_its_status_codes():
    def judged_with_codes(body):
        return graybox.validate(transaction(body), "nh-814", tables={"completion-statuses": ["OK"]})

    body = [*HEADING, *loop("confirmation")]
    assert judged_with_codes(body).valid
    (finding,) = findings(judged_with_codes(changed("REF*1Q", "REF*1Q*NO", body=body)))
    assert finding.rule == "known-completion-status"


def in_envelope(body=MOVE, isa12="00307", gs04="260302", gs08="003070"):
    parties = "01*052718346      *01*741903258      "
    return graybox.validate(
        f"ISA*00*          *00*          *{parties}*260302*0915*U*{isa12}*000000007*0*T*>~\n"
        f"GS*GE*052718346*741903258*{gs04}*0915*7*X*{gs08}~\n{transaction(body)}GE*1*7~\nIEA*1*000000007~\n",
        "new-hampshire",
    )


def reply(report):
    return [segment.strip().split("*") for segment in report.acknowledgment().split("~")[:-1]]


@pytest.mark.parametrize(
    ("header", "elements"),
    [
        ({}, []),
        ({"isa12": "00304"}, []),
        ({"isa12": "00401"}, []),
        ({"gs08": "003070UIG"}, []),
        ({"isa12": "00501"}, ["ISA12"]),
        ({"gs04": "20260302"}, ["GS04"]),
        ({"gs04": "260230"}, ["GS04"]),
        ({"gs08": "004010"}, ["GS08"]),
    ],
)
def test_the_envelope_is_that_of_003070(header, elements):
    assert [finding.element for finding in findings(in_envelope(**header))] == elements


def test_the_997_is_in_003070_too():
    isa, gs, _, *acknowledgment, _, _, _ = reply(in_envelope())
    assert (isa[12], gs[1], len(gs[4]), gs[8]) == ("00307", "FA", 6, "003070")
    assert list(map("*".join, acknowledgment)) == ["AK1*GE*7", "AK2*814*0001", "AK5*A", "AK9*A*1*1*1"]


def test_the_997_rejects_for_syntax_but_not_for_a_rule_of_the_guide():
    too_long = reply(in_envelope(changed("BGN", "BGN*13*B17*20260302*******20", body=MOVE)))
    assert ["AK4", "3", "373", "5", "20260302"] in too_long
    assert ["AK5", "R", "5"] in too_long
    no_cycle = in_envelope(changed("REF*BF", body=MOVE))
    assert not no_cycle.valid
    assert ["AK5", "A"] in reply(no_cycle)
