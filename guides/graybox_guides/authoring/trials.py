"""Try X12 on a version, and keep it as one of the guide's examples."""

from collections.abc import Mapping
from itertools import count

from graybox import Report
from graybox.catalog import GuideLookup, OneGuide
from graybox.editing import Edit
from graybox.language import Word, format_statement
from graybox.language import statements as s
from graybox.model import only
from graybox.validation import Validation
from graybox.x12 import Transaction, read
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.compiling import Compiled


def run_trial(
    text: Compiled, edi: str | bytes, context: Mapping[str, str], request: str = "", guides: GuideLookup | None = None
) -> Report:
    """Context that this version does not know is left out, so that two versions can be given the same.

    `guides` is needed only to draft a reject that follows another guide.
    """
    keys = text.guide.context_keys
    known = {name: value for name, value in context.items() if name in keys and value in keys[name].choices}
    validation = Validation(OneGuide(text.validator, guides), known, request if request.strip() else None)
    return validation.report(edi)


def with_example(text: Compiled, title: str, edi: str, context: Mapping[str, str], request: str) -> str:
    """The example claims the verdict that it gets now."""
    edit, taken = Edit(text.text, ()), {example.title for example in text.guide.examples}
    title = title or next(name for number in count(1) if (name := f"Example {number}") not in taken)
    if title in taken:
        raise RefusedError(f'There is already an example "{title}". Give this one another title.')
    answers: tuple[s.Answers, ...] = ()
    if request.strip():
        lines = "".join(f"{line.text}~\n" for line in _lines(request))
        known = next((example.title for example in text.guide.examples if example.edi == lines), None)
        answers = (s.Answers(known or f"{title}: its request"),)
        if not known:
            example = _example(text, answers[0].title, request, context, "", ())
            edit.add(example, format_statement(example))
    example = _example(text, title, edi, context, request, answers)
    if twin := next((own for own in only(s.Example, text.text.body) if own.children == example.children), None):
        raise RefusedError(f'This is already the example "{twin.title}".')
    edit.add(example, format_statement(example))
    return edit.text()


def _example(
    text: Compiled, title: str, edi: str, context: Mapping[str, str], request: str, answers: tuple[s.Answers, ...]
) -> s.Example:
    lines = _lines(edi)
    (result,) = run_trial(text, edi, context, request).transactions
    broken = next((Word(finding.rule) for finding in result.findings if finding.severity == "error"), None)
    given = [s.Given(Word(name), Word(value)) for name, value in context.items()]
    return s.Example(title, broken, children=(*given, *answers, *lines))


def _lines(edi: str) -> list[s.X12Line]:
    transactions = [event for event in read(edi, {}) if isinstance(event, Transaction)]
    if len(transactions) != 1:
        raise RefusedError(f"An example is one transaction, and here are {len(transactions)}.")
    segments, component = transactions[0].segments(), transactions[0].delimiters.component
    if any(mark in value for values in segments for value in values for mark in "*~"):
        raise RefusedError("Examples are printed with * and ~ as delimiters, so their data cannot hold these.")
    lines = ["*".join(values) for values in segments]
    return [s.X12Line(line.replace(component, ">") if component else line, in_transaction=True) for line in lines]
