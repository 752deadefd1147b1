from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.formatter import format_document
from graybox.language.parser import parse

UNTIDY = """\ufeff# About the account\r
SEGMENT\xa0REF~12   “Account”,REQUIRED # always\r
\tExample REF~12~APT #4\r
\r
\tREF02\r
\t\tIS the same AS the request’s REF02\r
\t\t\t# only then\r
\t\t\tWhen accept\r
# The end\r
"""
TIDY = """# About the account
# always
segment REF*12 "Account", required
  example REF*12*APT #4
  REF02
    # only then
    is the same as the request's REF02 when accept

# The end
"""


def test_text_from_word_is_tidied_and_keeps_its_comments():
    assert format_document(parse(UNTIDY)) == TIDY


def test_statements_know_their_lines():
    rule = parse(UNTIDY).statements[0].children[1].children[0]
    assert (rule.span.line, rule.span.end_line) == (6, 8)


def tuples(strategy, least=1):
    return st.lists(strategy, min_size=least, max_size=3).map(tuple)


TEXT = st.text(st.sampled_from('ab "“#,\\é:'), min_size=1, max_size=150)
NAMES = st.sampled_from(
    ["accept", "on-peak", "note", "key", "to", "a", "not-metered", "digits-x", "previous", "sum", "where", "days"]
)
NAME_WORDS = NAMES.map(c.Word)
CODES = (
    st.sampled_from(["A", "OR", "IS", "ON", "AT", "REF12", "021", "NOT", "SENT", "TO", "1.5", "aep", "WITHIN"]) | TEXT
).map(c.Word)
PATHS = st.builds(
    c.Path, st.sampled_from([("REF02",), ("N1*8R", "N4", "N403"), ("LIN",), ("REF04-01",)]), st.booleans()
)
OUR_PATHS = PATHS.map(lambda path: c.Path(path.steps))
REFERENCES = PATHS | st.builds(c.Name, NAMES)
OPERATORS = st.sampled_from([("plus",), ("minus", "plus"), ("times",), ("divided by", "times")])
UNITS = st.sampled_from(["minute", "business day", "month"])
FUNCTIONS = st.sampled_from(["number", "sum", "largest", "earliest", "first", "previous"])
FILTERS = st.sampled_from([None, c.Name("accept"), c.Test(c.Path(("SAC01",)), c.OneOf((c.Word("C"), c.Word("A"))))])
CONSTANTS = st.sampled_from([c.Number("-.5"), c.Number("1"), c.Date("2026-06-01")])


def calculations(inner):
    either = inner | CONSTANTS
    return st.one_of(
        OPERATORS.flatmap(
            lambda words: st.builds(c.Arithmetic, st.tuples(*[either] * (len(words) + 1)), st.just(words))
        ),
        st.builds(c.Rounded, either, st.integers(0, 2), st.sampled_from(["nearest", "up"])),
        st.builds(c.Duration, either, UNITS),
        st.builds(c.Aggregate, FUNCTIONS, inner, st.none() | inner, FILTERS),
        st.builds(c.Moment, either, either, st.none() | PATHS | st.just(c.Word("ET"))),
        st.builds(c.Characters, st.sampled_from(["first", "last"]), st.integers(1, 2), inner),
        st.builds(c.Lookup, st.just(c.Word("status")), inner, NAME_WORDS),
        st.builds(c.Lookup, st.sampled_from(["sum", "last"]).map(c.Word), REFERENCES, NAME_WORDS),
        st.builds(c.Joined, tuples(inner, 2)),
    )


SUBJECTS = st.recursive(
    REFERENCES | st.sampled_from([c.ProcessingDate(), c.EnvelopeElement("ISA06")]), calculations, max_leaves=4
)
OTHERS = SUBJECTS | CONSTANTS
SIZES = st.sampled_from([(1, 1), (2, 5), (None, 4), (3, None)])
NEGATABLE = st.one_of(
    st.just(c.Sent()),
    st.builds(c.OneOf, tuples(CODES)),
    st.builds(c.ListedIn, tuples(NAME_WORDS)),
    st.builds(c.WrittenAs, NAME_WORDS),
    st.builds(c.Affix, st.sampled_from(["start", "end", "contain"]), tuples(CODES)),
    st.builds(c.Matches, TEXT),
    st.builds(c.Passes, NAME_WORDS),
    st.builds(c.Compare, st.sampled_from(list(c.COMPARISONS)), OTHERS),
    st.builds(c.Within, OTHERS, OTHERS),
    st.builds(c.Distance, st.just("at most"), st.builds(c.Duration, OTHERS, UNITS), st.just("after"), OTHERS),
    st.builds(c.Distance, st.none(), st.builds(c.Duration, CONSTANTS, UNITS), st.just("before"), OTHERS),
    st.builds(c.Overlaps, st.none() | OUR_PATHS, st.none() | SUBJECTS),
    st.just(c.BusinessDay()),
    st.builds(c.Throughout, st.sampled_from(["unique", "the same"]), st.none() | OUR_PATHS),
)
PLAIN = st.one_of(
    st.builds(c.HasOnly, tuples(st.sampled_from(["capitals", "digits"])), st.just("") | TEXT),
    st.builds(c.HasNoneOf, TEXT),
    st.builds(c.Length, tuples(SIZES), st.sampled_from(["characters", "digits"])),
)
CONDITIONS = st.recursive(
    st.one_of(
        st.builds(c.Name, NAMES),
        st.builds(c.Outside, st.sampled_from(["fact", "history"]), TEXT),
        st.builds(c.Test, st.none() | SUBJECTS, PLAIN),
        st.builds(c.Test, st.none() | SUBJECTS, NEGATABLE, st.booleans(), ignores_case=st.booleans()),
        st.builds(c.Test, st.builds(c.Period, OTHERS, OTHERS, st.booleans()), NEGATABLE),
        st.builds(c.Test, SUBJECTS, NEGATABLE, st.booleans(), st.sampled_from(["any", "every", "no"]), st.booleans()),
    ),
    lambda inner: st.one_of(
        st.builds(c.Not, inner),
        st.builds(c.Junction, st.sampled_from(["and", "or"]), tuples(inner, 2)),
        st.builds(c.Test, PATHS, st.builds(c.Has, inner)),
    ),
    max_leaves=4,
)
GUARDS = tuples(st.builds(s.Guard, st.sampled_from(["on", "when", "unless"]), CONDITIONS))
USAGES = st.sampled_from(["required", "recommended", "optional", "not used"])
TAILS = {"id": st.none() | NAME_WORDS, "is_warning": st.booleans(), "reject_code": st.none() | CODES}
TAILS["reason"] = st.none() | TEXT
COMMENTS = st.lists(TEXT.map(str.strip), max_size=1).map(tuple)
LEAVES = st.one_of(
    st.builds(
        s.Rule, CONDITIONS | st.builds(s.EveryElement, CONDITIONS), st.just(()) | GUARDS, comments=COMMENTS, **TAILS
    ),
    st.builds(s.Rule, st.builds(s.Usage, USAGES, st.none() | USAGES) | st.just(s.Usage("only")), GUARDS, **TAILS),
    st.builds(s.Situation, NAME_WORDS, TEXT, CONDITIONS),
    st.builds(s.Term, NAME_WORDS, TEXT, tuples(OUR_PATHS), tuples(CODES, 0)),
    st.builds(s.Note, TEXT, st.none() | NAME_WORDS),
    st.builds(s.Code, tuples(CODES), st.none() | TEXT, st.none(), st.none() | OUR_PATHS),
    st.builds(s.Code, tuples(CODES), only=GUARDS.map(lambda guards: guards[0])),
    st.builds(s.RejectWith, CODES, st.booleans()),
)
ELEMENTS = st.builds(
    s.Element, st.just(c.Word("REF02")), st.none() | TEXT, st.none() | USAGES, children=tuples(LEAVES, 0)
)
REPEATS = st.sampled_from([None, s.Repeats(), s.Repeats(3)])
SEGMENTS = st.builds(
    s.Segment, st.just(c.Word("N1*8R")), st.none() | TEXT, st.none() | USAGES, REPEATS, st.booleans(),
    children=tuples(ELEMENTS | LEAVES, 0), comments=COMMENTS,
)  # fmt: skip


@settings(max_examples=500)
@given(st.builds(s.Document, tuples(SEGMENTS | LEAVES), COMMENTS))
def test_parsing_a_formatted_guide_gives_the_same_model(document):
    assert parse(format_document(document)) == document


def test_a_later_spelling_of_a_code_may_be_a_keyword():
    (code,) = parse('code ORE, OR "Oregon"').statements
    assert code.expanded() == ["ORE", "OR"]
