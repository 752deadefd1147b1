"""A gray box: how usage varies, and then a market's rules, notes and examples for one segment or element."""

from collections.abc import Iterator

from graybox.language import statements as s
from graybox.model import Rule, Scope, UsageGrid
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.blocks import Block, Blocks, Group, Paragraph, Row, Run, Runs, Table, plain_row, text
from graybox_guides.documents.view import View

_PLAIN = (s.Usage("required"), s.Usage("optional"), s.Usage("recommended"), s.Usage("not used"))


def gray_box(scope: Scope, view: View) -> Blocks:
    """No blocks if it would be empty."""
    grid = view.grids.of(scope)
    blocks: list[Block] = [_grid(grid)] if grid else []
    blocks += [rule_sentence(rule, words, scope) for rule, words in said_rules(scope, view)]
    if not view.is_ruled_out(scope):
        blocks += view.notes(note for note in (scope.element or scope.node).notes if not note.is_semantic)
        if lines := () if scope.element else scope.node.examples:
            label = text("Examples" if lines[1:] else "Example", is_bold=True)
            blocks.append(Paragraph(text("\n".join(line.text for line in lines), "code"), "example", label))
    return (Group("box", tuple(blocks), "" if scope.node.id else anchor(scope.place)),) if blocks else ()


def said_rules(scope: Scope, view: View) -> Iterator[tuple[Rule, str]]:
    """Each rule that gets a sentence, with usages first. An element's plain usage has a column of its own."""
    rules = [rule for rule in view.assumed.rules(scope) if not rule.code]  # a code's condition stands beside it
    plain = [rule for rule in rules if _is_plain(rule)]
    conditional = [rule for rule in rules if rule.usages and rule not in plain]
    fallbacks = [rule for rule in plain if conditional and rule.usages[0][0] == "optional"]
    yield from ((rule, scope.sentence(rule)) for rule in plain if scope.element is None and rule not in fallbacks)
    yield from ((rule, scope.sentence(rule)) for rule in conditional)
    if not any(map(_says_what_holds_otherwise, conditional)):
        yield from ((rule, "Otherwise optional.") for rule in fallbacks)
    yield from ((rule, scope.sentence(rule)) for rule in rules if not rule.usages)


def usage_runs(scope: Scope, view: View) -> Runs:
    """The usage in a word. It stands for a plain usage that has no sentence, so links to that rule lead here."""
    said = {rule.id for rule, _ in said_rules(scope, view)}
    unsaid = next((rule for rule in scope.rules if _is_plain(rule) and rule.id not in said), None)
    return (Run(view.assumed.usage(scope), anchor=anchor(scope.place, unsaid.id) if unsaid else ""),)


def _grid(grid: UsageGrid) -> Table:
    def usage(words: str) -> Runs:
        return text(words, is_bold=words == "Required")

    rows = tuple(Row((text(title or "Usage"), *map(usage, usages))) for title, *usages in grid.rows)
    head = plain_row(grid.subject, *grid.columns) if len(grid.columns) > 1 else None
    columns = zip((grid.subject, *grid.columns), *grid.rows, strict=True)
    wanted = [min(max(18, 7 + max(map(len, column))), 75) for column in columns]
    return Table(head, rows, tuple(width * 100 // max(sum(wanted), 100) for width in wanted), "grid")


def rule_sentence(rule: Rule, words: str, scope: Scope) -> Paragraph:
    statement, place = rule.statement, anchor(scope.place, rule.id)
    is_outside = bool(rule.needs & {"fact", "history", "table", "store"})
    marks = (
        *text(rule.id, "id", link=f"#{place}"),
        *text("outside facts" * is_outside, "tag"),
        *text("warning" * statement.is_warning, "warning"),
        *text(f"reject {statement.reject_code.text}" if statement.reject_code else "", "tag"),
    )
    runs = (Run(words), *(run for mark in marks for run in (Run(" "), mark)))
    return Paragraph(runs, "outside" if is_outside else "rule", anchor=place)


def _is_plain(rule: Rule) -> bool:
    statement = rule.statement
    return statement.requirement in _PLAIN and not (statement.guards or statement.id or statement.reason)


def _says_what_holds_otherwise(rule: Rule) -> bool:
    usage = rule.requirement
    return isinstance(usage, s.Usage) and (usage.word == "only" or bool(usage.otherwise and not rule.framing))
