"""Write statements as text, in one standard layout. Parsing the result gives the same statements, comments included."""

import re
from collections.abc import Iterable, Iterator

from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.attributes import attributes_text
from graybox.language.bodies import body_lines
from graybox.language.citations import citation_of
from graybox.language.condition_formatter import code_text, condition_text, quote, values_text

INDENT = "  "
WIDTH = 116

_BREAKABLE = re.compile(r"(?<=\S) (?=\S)")
_WRAPPED = (s.Rule, s.Note, s.Purpose, s.Situation, s.Format, s.Term, s.ContextGroup, s.Setting, s.Revision)
_BLOCKS = (s.Heading, s.Segment, s.ContextKey, s.CodeList, s.Table, s.Part, s.Example, s.RejectDraft)


def format_document(document: s.Document) -> str:
    lines = list(_lines(document.statements, ""))
    if document.closing_comments:
        lines += ["", *_comments(document.closing_comments, "")]
    return "\n".join(lines).lstrip("\n") + "\n"


def format_statement(statement: s.Statement, indent: str = "") -> list[str]:
    """The statement's lines, with its comments and everything under it."""
    lines, comments = own_lines(statement, indent), list(statement.comments)
    if citation_of(statement) and not isinstance(statement, s.X12Line):  # in X12, "#" is data
        lines[-1 - len(body_lines(statement))] += f"  # {comments.pop()}"
    return [*_comments(comments, indent), *lines, *_lines(statement.children, indent + INDENT)]


def own_lines(statement: s.Statement, indent: str) -> list[str]:
    """Just the lines that the statement's span covers."""
    return [*_opening_lines(statement, indent), *(indent + INDENT + line for line in body_lines(statement))]


def _opening_lines(statement: s.Statement, indent: str) -> list[str]:
    text = indent + statement_text(statement)
    if not isinstance(statement, _WRAPPED):
        return [text]
    lines = []
    while len(text) > WIDTH and (cut := _last_break(text, len(indent) + 20)):
        lines.append(text[:cut])
        text = indent + INDENT * 2 + text[cut + 1 :]
    return [*lines, text]


def is_block(statement: s.Statement) -> bool:
    """Whether blank lines set it apart."""
    return isinstance(statement, (*_BLOCKS, s.Section, s.Picture))


def _last_break(text: str, earliest: int) -> int:
    """A single space reads the same as a line break, in quotes too. Before a condition is the best place."""
    breaks = [match.start() for match in _BREAKABLE.finditer(text, earliest, WIDTH + 2)]
    before_condition = [at for at in breaks if at > WIDTH / 2 and text.startswith((" when ", " unless "), at)]
    return (before_condition or breaks or [0])[-1]


def _lines(statements: Iterable[s.Statement], indent: str) -> Iterator[str]:
    previous: s.Statement | None = None
    for statement in statements:
        changes_subject = not indent and type(statement) is not type(previous)
        if previous and (is_block(statement) or is_block(previous) or changes_subject):
            yield ""
        yield from format_statement(statement, indent)
        previous = statement


def _comments(comments: Iterable[str], indent: str) -> list[str]:
    return [f"{indent}# {comment}".rstrip() for comment in comments]


def statement_text(statement: s.Statement) -> str:  # noqa: C901 - one case for each kind of statement
    """The statement on one line, without what is under it."""
    match statement:
        case s.Heading(kind, name, title):
            return f"{kind} {name.text}{_title(title)}"
        case s.Setting(key, value):
            return f"{key} {value.text if key in ('market', 'extends', 'logo') else quote(value.text)}"
        case s.Standard(set_id, version, title, group):
            return f"transaction {set_id}{_title(title)} in X12 {version}" + f", functional group {group}" * bool(group)
        case s.ChosenWhen(element, values):
            return f"chosen when {element} is {values_text(values)}"
        case s.ContextKey(name, title, yes_or_no):
            return f"context {name.text}{_title(title)}{', yes or no' * yes_or_no}"
        case s.ContextValue(name, title):
            return f"value {name.text}{_title(title)}"
        case s.ContextGroup(name, title, members):
            return f"group {name.text}{_title(title)}: {', '.join(member.text for member in members)}"
        case s.CodeList(name, title):
            return f"codes {name.text}{_title(title)}"
        case s.Code(values, title, last, requires, only):
            codes = ", ".join(map(code_text, values)) + (f" to {last.text}" if last else "")
            limit = f", only {only.word} {condition_text(only.condition)}" if only else ""
            return f"code {codes}{_title(title)}{f', requires {requires}' if requires else ''}{limit}"
        case s.Table(name, title):
            return f"table {name.text}{_title(title)}"
        case s.Column(name, title, is_date):
            return f"column {name.text}{_title(title)}{', a date' * is_date}"
        case s.Format(name, title, condition):
            return f"format {name.text}{_title(title)}: {condition_text(condition)}"
        case s.Situation(name, title, is_open=True):
            return f"open situation {name.text}{_title(title)}"
        case s.Situation(name, title, condition, is_main):
            return f"{'main ' * is_main}situation {name.text}{_title(title)}: {condition_text(condition)}"
        case s.Term(name, title, paths, excluded):
            exception = f" except {values_text(excluded)}" if excluded else ""
            return f"term {name.text}{_title(title)}: {', '.join(map(str, paths))}{exception}"
        case s.Part(name):
            return f"part {name.text}"
        case s.Include(name):
            return f"include {name.text}"
        case s.Segment(label, title, usage, repeats, is_loop):
            repetition = (
                f"repeats up to {repeats.limit}" if repeats and repeats.limit else "repeats" if repeats else None
            )
            head = f"{'loop' if is_loop else 'segment'} {label.text}{_title(title)}{_brackets(statement.x12)}"
            return ", ".join(filter(None, [head, usage, repetition]))
        case s.Element(reference, title, usage):
            return f"{reference.text}{_title(title)}{_brackets(statement.x12)}{f', {usage}' if usage else ''}"
        case s.Parent(labels):
            return f"parent {', '.join(label.text for label in labels) or 'none'}"
        case s.Remove(kind, targets):
            return f"remove {kind} {', '.join(map(code_text, targets))}"
        case s.Rule():
            return _rule(statement)
        case s.Waiver(rule, reason):
            return f"waive rule {code_text(rule)}{f', because {quote(reason)}' if reason is not None else ''}"
        case s.RejectWith(code, if_missing):
            return f"reject with {code_text(code)}{' if missing' * if_missing}"
        case s.MatchRequest(ours, theirs):
            return f"match the request by {ours}{f' to {theirs}' if theirs else ''}"
        case s.RequestKind(element, values):
            return f"match only requests whose {element} is {values_text(values)}"
        case s.FieldName(name):
            return f"field name {name.text}"
        case s.Key(label, path):
            return f"key {quote(label)}: {path}"
        case s.Note(text, is_open=True):
            return f"open note {quote(text)}"
        case s.Note() | s.Purpose() | s.Section() | s.Picture() | s.Revision():
            return _prose_text(statement)
        case s.X12Line(text, in_transaction):
            return text if in_transaction else f"example {text}"
        case s.Example(title, breaks):
            return f"example {quote(title)}{f', breaks {code_text(breaks)}' if breaks else ''}"
        case s.Given(key, value):
            return f"given {key.text} is {code_text(value)}"
        case s.Answers(title):
            return f"answers {quote(title)}"
    return _draft_text(statement)


def _prose_text(statement: s.Note | s.Purpose | s.Section | s.Picture | s.Revision) -> str:
    match statement:
        case s.Note(text, name):
            head = f"{'semantic ' * statement.is_semantic}note{f' {name.text}:' if name else ''}"
            return head + ("" if statement.is_markdown else _title(text)) + _guard(statement.guard)
        case s.Purpose(text):
            return f"purpose {quote(text)}"
        case s.Section(name, title, _, is_closing, guard):
            return f"{'closing ' * is_closing}section {name.text} {quote(title)}{_guard(guard)}"
        case s.Picture(name, description):
            return f"picture {name.text} {quote(description)}"
        case s.Revision(version, date, summary):
            dated = f"{',' * (version is not None)} dated {date}" if date else ""
            return f"revision{_title(version)}{dated}{'' if summary is None else f': {quote(summary)}'}"


def _guard(guard: s.Guard | None) -> str:
    return f" {guard.word} {condition_text(guard.condition)}" if guard else ""


def _draft_text(statement: s.Statement) -> str:
    match statement:
        case s.RejectDraft(guide, proviso):
            return f"reject draft{f' as {guide.text}' if guide else ''}{_proviso(proviso)}"
        case s.ForEach(label, is_rejected):
            return f"for each {'rejected ' * is_rejected}{label.text}"
        case s.Send(template, proviso):
            return f"send {quote(template)}{_proviso(proviso)}"
        case s.Copy(labels, element, values, proviso):
            codes = " and ".join(map(code_text, values))
            change = f" swapping {codes} in {element}" if values[1:] else f" with {element} as {codes}" * bool(values)
            return f"copy {', '.join(label.text for label in labels)}{change}{_proviso(proviso)}"
        case s.RejectOthers(code, text, proviso):
            return f"reject the others with {code_text(code)} {quote(text)}{_proviso(proviso)}"
    raise TypeError(f"{type(statement).__name__} has no text")


def _proviso(proviso: s.Proviso | None) -> str:
    return f" {proviso.word} {proviso.element} is {values_text(proviso.values)}" if proviso else ""


def _rule(rule: s.Rule) -> str:
    tails = ["warning"] * rule.is_warning + ([f"reject with {code_text(rule.reject_code)}"] if rule.reject_code else [])
    tails += [f"because {quote(rule.reason)}"] if rule.reason else []
    label = f"rule {rule.id.text}: " if rule.id else ""
    match rule.requirement:
        case s.Usage(word, otherwise):
            text: str = word
            tails[:0] = [f"otherwise {otherwise}"] if otherwise else []
        case s.EveryElement(condition):
            text = f"every element {condition_text(condition)}"
        case s.Syntax(code):
            text = f"syntax {code}"
        case condition:
            text = condition_text(condition)
            first = next(c.leaves(condition))
            if isinstance(first, c.Name) or (isinstance(first, c.Test) and first.subject is not None):
                label = label or "rule: "  # or its first word might be read as another statement's
    guards = "".join(map(_guard, rule.guards))
    return ", ".join([label + text + guards, *tails])


def _brackets(attributes: s.SegmentAttributes | s.ElementAttributes | None) -> str:
    return f" [{text}]" if attributes and (text := attributes_text(attributes)) else ""


def _title(title: str | None) -> str:
    return "" if title is None else f" {quote(title)}"
