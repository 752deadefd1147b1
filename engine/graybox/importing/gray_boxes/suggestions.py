"""Suggest a rule for words that were not certain enough to become one."""

import re

from graybox.importing.gray_boxes.conditions import is_one_of
from graybox.importing.gray_boxes.sentences import A_CASE_WHERE, split_rows, split_sentences
from graybox.importing.gray_boxes.situations import Meaning, Situations
from graybox.importing.gray_boxes.usage_sentences import Usage, read_usage
from graybox.importing.gray_boxes.value_sentences import read_value_rule
from graybox.language import quote
from graybox.model import Scope

STATE = "state"
"""The context key of a document that has a gray box for each of several states."""

_STATE_LABEL = re.compile(r"([A-Z]{2}(?:(?: ?[/,&] ?| and )[A-Z]{2})*) Use(?:: ?|$)")


def states_in(label: str) -> list[str]:
    """The states of a gray box labelled "PA Use" or "NJ/DE Use"."""
    found = _STATE_LABEL.match(label)
    return [state.lower() for state in re.findall("[A-Z]{2}", found[1])] if found else []


def suggest_rule(words: str, scope: Scope, situations: Situations, code: str | None = None) -> str | None:
    """A line of guide text, to stand under the segment or element of `scope`. The words may be those of a `code`."""
    frame = ""
    if (states := states_in(words)) and STATE in scope.guide.context_keys:
        words, frame = _STATE_LABEL.sub("", words, count=1), f"{STATE} is {' or '.join(states)}"
    if code is not None:
        frame = is_one_of(scope.own_element(), [code])
    if len(rows := split_rows(words)) != 1 or not (sentences := split_sentences(rows[0].text)):
        return None
    meaning = situations.meaning(rows[0].label) if rows[0].label else None
    if value := read_value_rule(sentences[0], scope):
        subject = f"rule: {value.element.own_element()} " * (value.element.place != scope.place)
        return subject + value.rule(_situation(meaning, scope, situations) if meaning and meaning.name else "", frame)
    if not (said := read_usage(sentences[0], scope)):
        return None
    subjects, usage = said
    if usage.question and not scope.lookup(usage.condition):
        usage = usage._replace(condition=f"fact {quote(usage.question.removeprefix(A_CASE_WHERE))}")
    if usage.label and not meaning and (named := situations.meaning(usage.label)).is_plain:
        meaning, usage = named, usage._replace(condition="")
    judged_from = scope if scope.element else scope.parent
    on = _situation(meaning, judged_from, situations) if meaning and meaning.name and not meaning.is_rest else ""
    if meaning and meaning.is_rest:
        return None
    if scope.place not in (subject.place for subject in subjects):
        return _about_another(subjects[0].own_element(), usage, on, frame)
    return None if code is not None else usage.rule(on, frame)


def suggest_condition(title: str, scope: Scope, situations: Situations) -> str | None:
    """As much of an open situation's condition as its words make plain."""
    tests = {} if title.startswith(A_CASE_WHERE) else situations.meaning(title).tests
    home = situations.home(tests).chain
    return situations.condition(tests) if tests and scope.chain[: len(home)] == home else None


def _about_another(reference: str, usage: Usage, on: str, frame: str) -> str | None:
    """A usage stands under its own element. From elsewhere, the same is said with "is sent"."""
    if usage.word == "optional" or usage.otherwise:
        return None
    guards = usage._replace(word="required").rule(on, frame).removeprefix("required")
    return f"rule: {reference} is {'not ' * (usage.word == 'not used')}sent{guards}" + ", warning" * (
        usage.word == "recommended"
    )


def _situation(meaning: Meaning, scope: Scope, situations: Situations) -> str:
    if known := next((name for name in (meaning.name, f"has-{meaning.name}") if scope.is_situation(name)), None):
        return known
    return situations.condition(meaning.tests) if meaning.is_plain else f"fact {quote(f'this is {meaning.title}')}"
