"""Put rules, and the situations that they name, in their places in a draft."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.tree import DraftTree, Line
from graybox.importing.drafting.variants import ENDS
from graybox.importing.gray_boxes.count_sentences import Count
from graybox.importing.gray_boxes.situations import Meaning, Situations
from graybox.importing.gray_boxes.usage_rows import Namer
from graybox.importing.gray_boxes.usage_sentences import Usage
from graybox.importing.printed import Location
from graybox.language import GuideError, parse, quote
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import Node, Scope

_USAGES: tuple[s.UsageWord, ...] = ("required", "recommended", "optional", "not used")


class RuleWriter:
    def __init__(self, tree: DraftTree, tables: Compiled) -> None:
        self._tree = tree
        self.situations = Situations(tables.guide)
        self.scopes: dict[Line, Scope] = {}
        """Each segment and element, in the guide's order. A part is seen from the first segment that includes it."""
        self._uses = Counter(name for node in tables.guide.root.walk() for name in {node.id, node.label})
        root = Scope.of(tables.guide)
        self._lines: dict[str, Line] = {root.place: tree}
        parts = {part.name: line for line, part in tree.under(s.Part)}
        for scope in root.places():
            line = tables.starts.get((scope.element or scope.node).statement.span.line)
            if line and isinstance(line.statement, s.Segment | s.Element):
                self._lines[scope.place] = body = next((parts[each.name] for _, each in line.under(s.Include)), line)
                self.scopes.setdefault(body, scope)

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
        assert isinstance(rule, s.Rule)
        if all(replace(other, id=None) != rule for _, other in line.under(s.Rule)):
            line.add(replace(rule, id=self._tree.new_name("rule", f"{self._short_name(scope)} {topic}")), at, words)

    def usage(self, scope: Scope, rules: list[str], words: str, at: Location, *, allows_absence: bool) -> None:
        """A gray box has the last word: where it allows absence, the table's "Must Use" gives way."""
        line = self.line_of(scope)
        if not isinstance(statement := line.statement, s.Segment | s.Element):
            return
        outright = next((word for word in _USAGES if word in rules), None)
        usage = outright or (None if rules and statement.usage == "not used" else statement.usage)
        if outright != "required" and allows_absence and not _is_fixed(scope):
            usage = None if usage == "required" else usage
            if isinstance(statement, s.Segment) and statement.x12:
                statement = replace(statement, x12=replace(statement.x12, requirement="O"))
        line.statement = replace(statement, usage=usage)
        if outright and rules == [outright] and words.lower().rstrip(".") != outright:
            self._tree.record(
                words, f"{scope.element.reference if scope.element else scope.node.label} is {outright}.", at
            )
        for rule in (rule for rule in rules if rule != outright):
            topic = next((word for word in _USAGES if rule.startswith(word) and len(rules) > 1), "usage")
            self.rule(scope, rule, topic, words, at)

    def can_be(self, scope: Scope, usage: Usage) -> bool:
        """Whether X12 leaves room for that usage."""
        return not _is_fixed(scope) or (usage.word == "required" and not usage.otherwise)

    def limit(self, scope: Scope, count: Count, words: str, at: Location) -> None:
        line = self.line_of(scope)
        if isinstance(line.statement, s.Segment) and count.most <= (scope.node.max_use or count.most):
            line.statement = replace(line.statement, repeats=s.Repeats(count.most) if count.most > 1 else None)
        around = (self.line_of(Scope(scope.guide, scope.chain[:end])).statement for end in range(2, len(scope.chain)))
        if count.is_per_transaction and any(not isinstance(loop, s.Segment) or loop.repeats for loop in around):
            self.rule(scope, f"the number of {_path(scope.chain[1:])} is at most {count.most}", "count", words, at)
        else:
            self._tree.record(words, f"at most {count.most} {scope.node.label}.", at)

    def is_covered(self, scope: Scope, words: str, at: Location) -> bool:
        """Whether a rule on its characters already shuts out the punctuation that these words do."""
        rules = (rule for _, rule in self.line_of(scope).under(s.Rule) if not (rule.guards or rule.is_warning))
        limits = (rule.requirement.predicate for rule in rules if isinstance(rule.requirement, c.Test))
        if is_covered := any(isinstance(limit, c.HasOnly) and "spaces" not in limit.classes for limit in limits):
            self._tree.record(words, f"part of the rule on the characters of {scope.own_element()}.", at)
        return is_covered

    def namer(self, subject: Scope, at: Location) -> Namer:
        """For the rules on the usage of `subject`. It defines each situation the first time that it is named."""
        return partial(
            self._situation, Scope(subject.guide, subject.chain if subject.element else subject.chain[:-1]), at
        )

    def _situation(self, seen_from: Scope, at: Location, meaning: Meaning, in_every_loop: bool) -> str:
        name, title = meaning.name, meaning.title
        if not meaning.is_plain:
            return self._define(self.situations.open_home(seen_from), name, title, None, at)
        home = self.situations.home(meaning.tests)
        self._define(home, name, title, self.situations.condition(meaning.tests), at)
        shared = sum(ours is theirs for ours, theirs in zip(home.chain, seen_from.chain, strict=False))
        if shared == len(home.chain):
            return name
        around, loop = Scope(home.guide, home.chain[:shared]), _path(home.chain[shared:])
        whole = f"a {around.node.id} loop" if around.node.id else "a transaction"
        if in_every_loop:
            title = f"{whole} in which every {home.node.id} loop is {title}"
            return self._define(around, f"all-{name}", title, f"every {loop} is {name}", at)
        return self._define(around, f"has-{name}", f"{whole} with {title}", f"any {loop} is {name}", at)

    def _define(self, home: Scope, name: str, title: str, condition: str | None, at: Location) -> str:
        line, head = self.line_of(home), f"situation {name} {quote(title)}"
        if all(situation.name.text != name for _, situation in line.under(s.Situation)):
            with suppress(GuideError):  # the rules that name it then fail to compile, and go back to their words
                line.add(parse(f"{head}: {condition}" if condition else f"open {head}").statements[0], at)
        return name

    def _short_name(self, scope: Scope) -> str:
        """As in "BGN02", "REF*Q5 REF03" or "N1*BT N403"."""
        node, element = scope.node, scope.element.reference if scope.element else ""
        if self._uses[node.id] == 1:
            return element or node.id
        own = f"{node.label} {element}" if node.qualifier else element or node.id
        return own if node.qualifier and self._uses[node.label] == 1 else f"{scope.parent.node.label} {own}"


def _is_fixed(scope: Scope) -> bool:
    """Publishers mark segments as mandatory for their own ends. ST, SE and X12's mandatory elements are beyond them."""
    node = scope.node
    if not scope.element:
        return node.id in ENDS
    return scope.is_mandatory or (bool(node.qualifier) and scope.element.reference == node.qualifier_reference)


def _path(nodes: tuple[Node, ...]) -> str:
    return ".".join(node.statement.label.text for node in nodes)
