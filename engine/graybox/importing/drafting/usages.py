"""Decide which of a gray box's usages are certain, and write their rules."""

import re
from dataclasses import dataclass
from itertools import groupby

from graybox.importing.drafting.box_sentences import Sentence
from graybox.importing.drafting.rule_writer import RuleWriter
from graybox.importing.gray_boxes.situations import ANY_CASE, ANY_OTHER_CASE, Meaning, Situations
from graybox.importing.gray_boxes.usage_rows import UsageRow, usage_rules
from graybox.importing.gray_boxes.usage_sentences import Usage, may_be_exception, read_usage
from graybox.model import Scope

_LONGEST_CASE = 6
_KIND_OF_TRANSACTION = re.compile(r"(?:the |an? )?(?:[A-Z]\w+ )(?:\w+ ){0,3}(?i:transaction|request|response)s?")


@dataclass
class _Claim:
    """What one sentence says of the usage of `subject`. "Required on a reject, otherwise not used" has two rows."""

    sentence: Sentence
    subject: Scope
    rows: list[UsageRow]
    allows_absence: bool
    """Whether, certain or not, it shows that the subject is not always required."""

    @property
    def is_understood(self) -> bool:
        return all(row.usage for row in self.rows)


def add_usage_rules(writer: RuleWriter, sentences: list[Sentence], scope: Scope, frame: str) -> None:
    """Marks each sentence that becomes a rule. They stand in the gray box of `scope`, and hold when `frame` does."""
    unread = [each for each in sentences if not each.is_rule]
    claims = [claim for each in unread if not each.row.label for claim in _claims(each, scope, writer.situations)]
    for _, in_row in groupby((each for each in sentences if each.row.label), lambda each: id(each.row)):
        claims.append(_row_claim(list(in_row), scope, writer.situations))
    understood = {claim.sentence for claim in claims if claim.is_understood}
    unclear = [each for each in unread if each not in understood]
    for place in dict.fromkeys(claim.subject.place for claim in claims):
        own = [claim for claim in claims if claim.subject.place == place]
        for claim in [each for each in own if not _is_certain(each, own, unclear, writer)]:
            claim.allows_absence |= claim.is_understood  # then something else in the box cast the doubt
            for row in claim.rows:
                row.usage = None
        _write(writer, own, frame)


def _row_claim(row: list[Sentence], scope: Scope, situations: Situations) -> _Claim:
    """A row's usage is its first sentence that has not become some other rule."""
    sentence = next((each for each in row if not each.is_rule), row[0])
    subjects, usage = read_usage(sentence.text, scope) or ([scope], None)
    is_certain = usage and usage.is_certain and not usage.label and subjects[0].place == scope.place
    rows = _rows(situations.meaning(sentence.row.label), usage if is_certain else None)
    return _Claim(sentence, scope, rows, allows_absence=not sentence.is_rule)


def _claims(sentence: Sentence, scope: Scope, situations: Situations) -> list[_Claim]:
    subjects, usage = read_usage(sentence.text, scope) or ([scope], None)
    if not usage:
        return []
    # "Required by the utility" may mean no more than "Required".
    allows_absence = usage.word != "required" or not (usage.is_plain or usage.is_vague)
    meaning = ANY_OTHER_CASE if usage.is_plain else ANY_CASE
    named = situations.meaning(usage.label) if usage.label else ANY_CASE
    says_both = usage.word == "required" and usage.otherwise and len(usage.label.split()) <= _LONGEST_CASE
    if named.name and (named.is_plain or says_both or _KIND_OF_TRANSACTION.fullmatch(usage.label)):
        meaning, usage, allows_absence = named, usage._replace(label="", condition=""), True
    if usage.is_plain and scope.place not in (each.place for each in subjects):
        if not scope.element and list(scope.node.elements) == [each.own_element() for each in subjects]:
            subjects = [scope, *subjects] if usage.word == "required" else subjects  # no segment is sent empty
        elif scope.element or any(len(each.codes.by_value) > 1 for each in scope.node.elements.values()):
            usage, allows_absence = usage._replace(is_certain=False), False  # it may have come apart from a code
    certain = usage if usage.is_certain and not usage.label else None
    return [_Claim(sentence, subject, _rows(meaning, certain), allows_absence) for subject in subjects]


def _rows(meaning: Meaning, usage: Usage | None) -> list[UsageRow]:
    if usage and usage.otherwise and usage.is_plain:
        return [UsageRow(meaning, Usage(usage.word)), UsageRow(ANY_OTHER_CASE, Usage(usage.otherwise))]
    return [UsageRow(meaning, usage)]


def _is_certain(claim: _Claim, claims: list[_Claim], unclear: list[Sentence], writer: RuleWriter) -> bool:
    """Not if X12 says otherwise, or other words may make an exception to it."""
    row, sentence = claim.rows[0], claim.sentence
    if not row.usage or not writer.can_be(claim.subject, row.usage):
        return False
    near = (each for each in unclear if each is not sentence and (not each.row.label or each.row is sentence.row))
    if any(may_be_exception(each.text, row.usage.word, claim.subject, each.row is sentence.row) for each in near):
        return False
    # A bare "Required" beside "Not used", or beside "Required if ...", is for a case that is named in some other way.
    is_bare = row.word in ("required", "not used") and not row.meaning.name
    return not is_bare or all(each.rows[0].meaning.name or each.rows[0].word == row.word for each in claims)


def _write(writer: RuleWriter, claims: list[_Claim], frame: str) -> None:
    subject, at = claims[0].subject, claims[0].sentence.at
    name = writer.namer(subject, at)
    rows = [row for claim in claims for row in claim.rows if row.usage or claim.sentence.row.label or row.meaning.name]
    rules = usage_rules(rows, writer.situations, name, frame)
    for claim in claims:
        claim.sentence.is_rule |= claim.is_understood
    for row in rows:
        if not row.usage and row.meaning.is_plain and row.meaning.name and not row.meaning.is_rest:
            name(row.meaning, False)  # so that it is there when the analyst makes the rule
        if row.usage and row.usage.question:
            name(Meaning(row.usage.condition, row.usage.question, {}, is_plain=False), False)
    words = " ".join(claim.sentence.words for claim in claims if claim.is_understood)
    writer.usage(subject, rules, words, at, allows_absence=any(claim.allows_absence for claim in claims))
