"""Put rules, and the situations that they name, in their places in a draft."""

from collections.abc import Iterator
from dataclasses import replace

from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.lines import Line, Sheet
from graybox.importing.gray_boxes.count_sentences import Count
from graybox.importing.gray_boxes.sentences import slug
from graybox.importing.gray_boxes.situations import Meaning, Situations
from graybox.importing.gray_boxes.usage_rows import Namer
from graybox.importing.gray_boxes.usage_sentences import Usage
from graybox.importing.printed import Location
from graybox.language import GuideError, Word, parse, quote
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import Scope

_USAGES: tuple[s.UsageWord, ...] = ("required", "recommended", "optional", "not used")


class RuleWriter:
    def __init__(self, sheet: Sheet, tables: Compiled) -> None:
        self._sheet = sheet
        self.situations = Situations(tables.guide)
        self._scopes: dict[Line, Scope] = {}
        self._lines: dict[str, Line] = {}
        parts = {line.statement.name: line for line in sheet.children if isinstance(line.statement, s.Part)}
        for scope in Scope.of(tables.guide).places():
            line = tables.starts.get((scope.element or scope.node).statement.span.line)
            if not scope.node.id:
                self._lines[scope.place] = sheet
            elif line and isinstance(line.statement, s.Segment | s.Element):
                included = (child.statement.name for child in line.children if isinstance(child.statement, s.Include))
                self._lines[scope.place] = body = next((parts[name] for name in included), line)
                self._scopes.setdefault(body, scope)

    def boxes(self) -> Iterator[tuple[Line, Scope]]:
        """Each segment and element, in the guide's order. A part is seen from the first segment that includes it."""
        return iter(self._scopes.items())

    def line_of(self, scope: Scope) -> Line:
        return self._lines[scope.place]

    def rule(self, scope: Scope, text: str, topic: str, words: str, at: Location) -> None:
        """`words` are what the document says. They come back as an open note if the rule turns out not to compile."""
        line = self.line_of(scope)
        try:
            (rule,) = parse(f"rule: {text}").statements
        except GuideError:
            line.add_note(words, at, is_open=True)
            return
        if all(replace(other, id=None) != rule for other in _rules(line)):
            subject = [slug(scope.node.title, most_words=4), scope.element.reference if scope.element else "", topic]
            assert isinstance(rule, s.Rule)
            line.add(replace(rule, id=self._sheet.new_name("rule", " ".join(subject))), at, words)

    def usage(self, scope: Scope, rules: list[str], words: str, at: Location, *, is_conditional: bool) -> None:
        """A gray box has the last word. If it makes the usage conditional, the table's "Must Use" gives way."""
        line = self.line_of(scope)
        if not isinstance(statement := line.statement, s.Segment | s.Element):
            return
        outright = next((word for word in _USAGES if word in rules), None)
        if outright != "required" and (outright or is_conditional) and not self._is_fixed(scope):
            if statement.usage == "required":
                statement = replace(statement, usage=None)
            if isinstance(statement, s.Segment) and statement.x12:
                statement = replace(statement, x12=replace(statement.x12, requirement="O"))
        if rules and statement.usage == "not used":
            statement = replace(statement, usage=None)
        line.statement = replace(statement, usage=outright) if outright else statement
        for rule in (rule for rule in rules if rule != outright):
            topic = (
                "usage"
                if len(rules) == 1 or rule.startswith("only")
                else rule.partition(" ")[0].replace("not", "not-used")
            )
            self.rule(scope, rule, topic, words, at)

    def can_be(self, scope: Scope, usage: Usage) -> bool:
        """Whether X12 leaves room for that usage."""
        return not self._is_fixed(scope) or (usage.word == "required" and not usage.otherwise)

    def limit(self, scope: Scope, count: Count, words: str, at: Location) -> None:
        line = self.line_of(scope)
        if not isinstance(statement := line.statement, s.Segment):
            return
        if count.most <= (scope.node.max_use or count.most):
            line.statement = replace(statement, repeats=s.Repeats(count.most) if count.most > 1 else None)
        around = (self.line_of(Scope(scope.guide, scope.chain[:end])).statement for end in range(2, len(scope.chain)))
        if count.is_per_transaction and any(getattr(loop, "repeats", True) for loop in around):
            path = ".".join(node.statement.label.text for node in scope.chain[1:])
            self.rule(scope, f"the number of {path} is at most {count.most}", "count", words, at)

    def forbids_punctuation(self, scope: Scope) -> bool:
        tests = (rule.requirement for rule in _rules(self.line_of(scope)) if not (rule.guards or rule.is_warning))
        limits = (test.predicate for test in tests if isinstance(test, c.Test))
        return any(isinstance(limit, c.HasOnly) and "spaces" not in limit.classes for limit in limits)

    def namer(self, subject: Scope, at: Location) -> Namer:
        """For the rules on the usage of `subject`. It defines each situation the first time that it is named."""
        seen_from = Scope(subject.guide, subject.chain if subject.element else subject.chain[:-1])

        def name(meaning: Meaning, in_every_loop: bool) -> str:
            title = quote(meaning.title)
            if not meaning.is_plain:
                self._define(
                    self.situations.open_home(seen_from), meaning.name, f"open situation {meaning.name} {title}", at
                )
                return meaning.name
            home = self.situations.home(meaning.tests)
            self._define(
                home, meaning.name, f"situation {meaning.name} {title}: {self.situations.condition(meaning.tests)}", at
            )
            shared = sum(ours is theirs for ours, theirs in zip(home.chain, seen_from.chain, strict=False))
            if shared == len(home.chain):
                return meaning.name
            loop = ".".join(node.statement.label.text for node in home.chain[shared:])
            outer, quantifier = (f"all-{meaning.name}", "every") if in_every_loop else (f"has-{meaning.name}", "any")
            title = quote(
                f"a transaction in which {'every' if in_every_loop else 'some'} {home.node.id} is {meaning.title}"
            )
            self._define(
                Scope(home.guide, home.chain[:shared]),
                outer,
                f"situation {outer} {title}: {quantifier} {loop} is {meaning.name}",
                at,
            )
            return outer

        return name

    def _define(self, home: Scope, name: str, text: str, at: Location) -> None:
        line = self.line_of(home)
        if all(
            getattr(child.statement, "name", None) != Word(name) or not isinstance(child.statement, s.Situation)
            for child in line.children
        ):
            try:
                line.add(parse(text).statements[0], at)
            except GuideError:  # then the rules that name it do not compile, and go back to their words
                return

    def _is_fixed(self, scope: Scope) -> bool:
        """Publishers mark segments as mandatory for their own ends, but not ST, SE or elements."""
        if not scope.element:
            return scope.node.id in ("ST", "SE")
        return scope.is_mandatory or (
            bool(scope.node.qualifier) and scope.own_element() == scope.node.qualifier_reference
        )


def _rules(line: Line) -> list[s.Rule]:
    return [child.statement for child in line.children if isinstance(child.statement, s.Rule)]
