"""Build the model from merged statements, setting each segment and element on its X12 table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from graybox.errors import listing, suggestion
from graybox.language import Mistake, Span, Word, split_label
from graybox.language import statements as s
from graybox.model.guide import Codes, ContextKey, Element, Example, Node, TableColumn, TableDeclaration
from graybox.model.set_tables import GuideTables, place_of
from graybox.x12 import HIERARCHY, SegmentTable, Slot, TransactionSet

T = TypeVar("T", bound=s.Statement)

ROOT_PLACE = "transaction"

_ADD_SEGMENT = "Give X12's attributes after its title, as in [heading 050, O, max 12]."
_ADD_ELEMENT = "Give X12's attributes after its title, as in [373 M DT 8/8]."


def only(kind: type[T], statements: Iterable[s.Statement]) -> tuple[T, ...]:
    return tuple(statement for statement in statements if isinstance(statement, kind))


def context_keys(statements: Sequence[s.Statement], mistakes: list[Mistake]) -> dict[str, ContextKey]:
    keys = {}
    for key in only(s.ContextKey, statements):
        values = {value.name.text: value for value in only(s.ContextValue, key.children)}
        groups = {group.name.text: group for group in only(s.ContextGroup, key.children)}
        if bool(values) == key.yes_or_no:
            mistakes.append(Mistake(key.span, 'a context key has either "value" lines under it or ", yes or no".'))
        for group in groups.values():
            if group.name.text in values:
                mistakes.append(Mistake(group.name.span, f'"{group.name.text}" is already the name of a value.'))
            for member in (member for member in group.members if member.text not in values):
                advice = f'"{member.text}" is not a value of {key.name.text}.{suggestion(member.text, values)}'
                mistakes.append(Mistake(member.span, advice))
        keys[key.name.text] = ContextKey(key.name.text, key.title, key.yes_or_no, values, groups)
    return keys


def code_lists(statements: Sequence[s.Statement]) -> dict[str, Codes]:
    return {
        codes.name.text: Codes(codes.title or codes.name.text.replace("-", " "), only(s.Code, codes.children))
        for codes in only(s.CodeList, statements)
    }


def tables(statements: Sequence[s.Statement], mistakes: list[Mistake]) -> dict[str, TableDeclaration]:
    found = {}
    for table in only(s.Table, statements):
        columns = {
            column.name.text: TableColumn(
                column.name.text, column.title, column.is_date, Codes("", only(s.Code, column.children))
            )
            for column in only(s.Column, table.children)
        }
        if not columns:
            mistakes.append(Mistake(table.span, 'a table needs "column" lines under it. Rows are found by the first.'))
        found[table.name.text] = TableDeclaration(table.name.text, table.title, columns, only(s.Note, table.children))
    return found


def examples(
    statements: Sequence[s.Statement], keys: Mapping[str, ContextKey], mistakes: list[Mistake]
) -> list[Example]:
    found = []
    titles = [example.title for example in only(s.Example, statements)]
    for example in only(s.Example, statements):
        for given in only(s.Given, example.children):
            key = keys.get(given.key.text)
            if key is None:
                advice = f'there is no context key "{given.key.text}".{suggestion(given.key.text, keys)}'
                mistakes.append(Mistake(given.key.span, advice))
            elif given.value.text not in key.choices:
                advice = (
                    f'"{given.value.text}" is not a value of {key.name}.{suggestion(given.value.text, key.choices)}'
                )
                mistakes.append(Mistake(given.value.span, advice))
        answers = next(iter(only(s.Answers, example.children)), None)
        if answers and answers.title not in titles:
            advice = f'there is no example "{answers.title}".{suggestion(answers.title, titles, most_listed=0)}'
            mistakes.append(Mistake(answers.span, advice))
        if not (lines := only(s.X12Line, example.children)):
            mistakes.append(Mistake(example.span, "an example needs its segments under it, one a line, from ST to SE."))
        found.append(
            Example(
                title=example.title,
                edi="".join(f"{line.text}~\n" for line in lines),
                context={given.key.text: given.value.text for given in only(s.Given, example.children)},
                answers=answers.title if answers else None,
                breaks=example.breaks.text if example.breaks else None,
                notes=only(s.Note, example.children),
                span=example.span,
            )
        )
    return found


class StructureBuilder:
    """`standard` is the transaction set with the guide's own tables laid over it."""

    def __init__(
        self, known: TransactionSet, statements: tuple[s.Statement, ...], span: Span, mistakes: list[Mistake]
    ) -> None:
        self._mistakes = mistakes
        # X12 demands these, so a guide need not list them.
        listed = {segment.label.text for segment in only(s.Segment, statements)}
        implied = [s.Segment(Word(label), span=span) for label in ("ST", "SE") if label not in listed]
        self._whole = s.Segment(Word(""), known.name, children=(*statements, *implied), span=span)
        tables = GuideTables(known, self._whole, mistakes)
        self.standard, self._by_place = tables.standard, tables.by_place

    def root(self) -> Node:
        return self._node(self._whole, self.standard.structure, SegmentTable("", "", (), (), None), "")

    def _node(self, segment: s.Segment, slot: Slot, table: SegmentTable, parent_place: str) -> Node:
        segment_id, qualifier, tag = split_label(segment.label.text)
        place = place_of(parent_place, segment)
        children = segment.children
        if not slot.is_loop:
            self._refuse_loop_statements(segment)
        limit = segment.repeats.limit if segment.repeats else 1
        if slot.max_use and (limit or 2) > slot.max_use:
            self._note(segment.span, f"X12 allows {segment_id} at most {slot.max_use} here.")
        elements = [self._element(element, table, place) for element in only(s.Element, children)]
        members = [self._member(member, slot, place) for member in only(s.Segment, children) if slot.is_loop]
        self._refuse_twins(list(filter(None, members)))
        self._link_parents(list(filter(None, members)))
        self._refuse_shared_field_names(children)
        return Node(
            id=segment_id,
            qualifier=qualifier,
            tag=tag,
            title=segment.title or table.name or segment_id,
            place=place or ROOT_PLACE,
            slot=slot,
            table=table,
            max_use=limit or slot.max_use,
            elements={
                element.reference: element for element in sorted(filter(None, elements), key=lambda e: e.reference)
            },
            members=tuple(sorted(filter(None, members), key=lambda member: slot.members.index(member.slot))),
            situations={situation.name.text: situation for situation in only(s.Situation, children)},
            terms={term.name.text: term for term in only(s.Term, children)},
            notes=only(s.Note, children),
            examples=only(s.X12Line, children),
            reject_codes=only(s.RejectWith, children),
            statement=segment,
        )

    def _refuse_twins(self, members: list[Node]) -> None:
        seen: dict[tuple[Slot, str | None], Node] = {}
        for member in members:
            if (twin := seen.setdefault((member.slot, member.qualifier), member)) is not member:
                advice = f"{member.label} stands at the same place in X12 as {twin.label}, so it would never be used."
                self._note(member.statement.span, f"{advice} Give it another position or a qualifier.")

    def _refuse_shared_field_names(self, siblings: tuple[s.Statement, ...]) -> None:
        owners: dict[str, str] = {}
        named: list[s.Element | s.Segment] = [*only(s.Element, siblings), *only(s.Segment, siblings)]
        for sibling in named:
            label = (sibling.label if isinstance(sibling, s.Segment) else sibling.reference).text
            for pin in only(s.FieldName, sibling.children):
                if (owner := owners.setdefault(pin.name.text, label)) != label:
                    self._note(
                        pin.name.span, f'"{pin.name.text}" is already the field name of {owner}. Choose another.'
                    )

    def _link_parents(self, members: list[Node]) -> None:
        levels = {member.label: member for member in members if member.id == HIERARCHY.id}
        for member in members:
            for parent in only(s.Parent, member.statement.children):
                if member.id != HIERARCHY.id:
                    self._note(parent.span, f'"parent" belongs under an HL loop, not under {member.label}.')
                    continue
                for word in (word for word in parent.labels if word.text not in levels):
                    advice = suggestion(word.text, levels)
                    self._note(word.span, f'there is no loop "{word.text}" beside this one.{advice}')
                if parent.labels and f"{HIERARCHY.id}{HIERARCHY.parent:02}" not in member.elements:
                    self._note(parent.span, "a loop names its parent in HL02, so list that element.")
                member.parents = tuple(levels[word.text] for word in parent.labels if word.text in levels)

    def _refuse_loop_statements(self, segment: s.Segment) -> None:
        label = segment.label.text
        if segment.is_loop:
            self._note(segment.span, f'{label} opens no loop in X12. Write "segment {label}".')
        for child in segment.children:
            if isinstance(child, s.Segment | s.Key | s.MatchRequest):
                self._note(child.span, f"this belongs in a loop, and {label} is not one. Check its indentation.")

    def _member(self, segment: s.Segment, loop: Slot, parent_place: str) -> Node | None:
        if tables := self._by_place.get(place_of(parent_place, segment)):
            return self._node(segment, *tables, parent_place)
        segment_id, standard = split_label(segment.label.text).id, self.standard
        homes = [slot.segment for slot in standard.structure.loops() if segment_id in slot.index_of]
        if segment.x12:  # which has been refused already
            return None
        if standard.is_partial:
            advice = f"Graybox has no table that puts {segment_id} here in the {standard.id}. {_ADD_SEGMENT}"
            self._note(segment.label.span, advice)
        elif homes:
            where = listing(f"in the {home} loop" if home else "at the left margin" for home in dict.fromkeys(homes))
            self._note(segment.label.span, f"{segment_id} cannot stand here. In X12 it belongs {where}.")
        else:
            advice = suggestion(segment_id, loop.index_of)
            self._note(segment.label.span, f'the X12 {standard.id} has no segment "{segment_id}".{advice}')
        return None

    def _element(self, element: s.Element, segment: SegmentTable, parent_place: str) -> Element | None:
        reference = element.reference.text
        if not (table := segment.by_reference.get(reference)):
            last = segment.elements[-1].reference if segment.elements else None
            if reference.startswith(segment.prefix) and (segment.is_partial or not last) and not element.x12:
                advice = f"Graybox has no table for {reference}. {_ADD_ELEMENT}"
            else:
                known = f" Its elements are {segment.prefix}01 to {last}." if last and not segment.is_partial else ""
                advice = f'{segment.prefix} has no element "{reference}".{known}'
            self._note(element.reference.span, advice)
            return None
        place = f"{parent_place}/{reference}"
        return Element(
            reference=reference,
            title=element.title or table.name,
            place=place,
            table=table,
            codes=Codes("", only(s.Code, element.children)),
            notes=only(s.Note, element.children),
            reject_codes=only(s.RejectWith, element.children),
            statement=element,
        )

    def _note(self, span: Span, advice: str) -> None:
        self._mistakes.append(Mistake(span, advice))
