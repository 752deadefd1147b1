"""Segments, loops and elements that come, go or move. Each is one change, whatever it holds."""

from collections.abc import Iterator
from dataclasses import replace

from graybox.analysis.diff.attributes import is_new_demand
from graybox.analysis.diff.change import Change, Subject, loop_name
from graybox.analysis.diff.comparison import Comparison, takes_from_catch_all
from graybox.analysis.diff.dependencies import Dependency
from graybox.analysis.diff.rules import printed_usage, usage_phrase
from graybox.analysis.diff.wording import as_sentence, some_of
from graybox.model import Node, Scope


def added_segment(old_loop: Scope, new: Scope, comparison: Comparison) -> Change:
    node = new.node
    summary = f"Added; it is{usage_phrase(new)}"
    if inherits := takes_from_catch_all(old_loop.node, node):
        summary += f", and no longer comes under the general {node.id} {'loop' if node.is_loop else 'segment'}"
    usage = comparison.effect([rule for rule in node.rules if rule.usages], new)
    may_reject = inherits or "required" in usage.errors or is_new_demand(old_loop, new)
    return Subject.at(new).change(f"{summary}.", None, _printed(new), may_reject=may_reject)


def removed_segment(old: Scope, new_loop: Scope, comparison: Comparison) -> Change:
    summary = "Removed, so it may no longer be sent."
    if takes_from_catch_all(new_loop.node, old.node):
        summary = (
            f"Removed, so it now comes under the general {old.node.id} {'loop' if old.node.is_loop else 'segment'}."
        )
    could_be_sent = not comparison.effect(old.rules, old).forbids_sending
    return Subject.at(old).change(summary, _printed(old), None, may_reject=could_be_sent)


def moved_segment(old: Scope, new: Scope) -> Change:
    was, now = loop_name(old.parent), loop_name(new.parent)
    change = Subject.at(new).change(f"Moved from {was} to {now}.", f"In {was}.", f"In {now}.", may_reject=True)
    return replace(change, breaks_programs=True)  # its field moves with it


def added_element(old_segment: Scope, new: Scope, comparison: Comparison, *, is_stricter: bool) -> Change:
    """`is_stricter` is whether its lines ask more than an element with none would."""
    assert new.element
    refused_before = _refused(old_segment.node)
    if new.element.reference in refused_before:
        may_reject = "required" in comparison.effect(new.rules, new).errors
        may_reject &= "-" not in new.element.reference or _whole(new.element.reference) not in refused_before
    else:
        may_reject = is_stricter
    summary = f"Added; it is{usage_phrase(new)}"
    # Listing one component of a composite leaves the others unlisted.
    lost = _refused(new.node) - refused_before - set(old_segment.node.elements)
    if shut_out := sorted(other for other in lost if _whole(other) == _whole(new.element.reference)):
        summary += f", and {some_of(shut_out)} may no longer be sent"
    return Subject.at(new).change(f"{summary}.", None, _printed(new), may_reject=may_reject or bool(shut_out))


def removed_element(old: Scope, new_segment: Scope, comparison: Comparison) -> Change:
    assert old.element
    if old.element.reference not in _refused(new_segment.node):
        return Subject.at(old).change("No longer listed, so only X12's own rules apply to it.", _printed(old), None)
    could_be_sent = not comparison.effect(old.rules, old).forbids_sending or "-" in old.element.reference
    return Subject.at(old).change("Removed, so it must be left empty.", _printed(old), None, may_reject=could_be_sent)


def repeat_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    was, now = old.node.max_use, new.node.max_use
    if was != now:
        is_fewer = now is not None and (was is None or now < was)
        # A request is read with this guide too, and what is over the limit there goes unseen.
        may_reject = is_fewer or comparison.errors_rest_on(Dependency("request", new.node.place))
        before, after = (f"May be sent {_times(limit)}." for limit in (was, now))
        summary = f"Could be sent {_times(was)}; now {_times(now)}."
        yield Subject.at(new).change(summary, before, after, may_reject=may_reject)


def order_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    for segment_id, variants in new.node.variants.items():
        earlier = old.node.variants.get(segment_id, {})
        was = [node.label for qualifier, node in earlier.items() if qualifier in variants]
        now = [node.label for qualifier, node in variants.items() if qualifier in earlier]
        if was != now:
            what = f"{segment_id} {'loops' if next(iter(variants.values())).is_loop else 'segments'}"
            summary = f"The {what} are listed in a different order; they may still be sent in any order."
            yield Subject.at(new).change(summary, ", ".join(was), ", ".join(now))


def _times(limit: int | None) -> str:
    return "any number of times" if limit is None else "only once" if limit == 1 else f"up to {limit} times"


def _printed(scope: Scope) -> str:
    name = scope.element.reference if scope.element else scope.node.label
    return f"{as_sentence(f'{name} {(scope.element or scope.node).title}'.strip())} {printed_usage(scope)}"


def _whole(reference: str) -> str:
    return reference.partition("-")[0]


def _refused(node: Node) -> set[str]:
    """The elements and components that may not be sent because the guide does not list them."""
    unlisted = set(node.unlisted_elements)
    return {reference for reference in node.table.by_reference if unlisted & {reference, _whole(reference)}}
