"""Changes to how a response's request is found. Another request may be chosen, so any rule that reads it may fail."""

from collections.abc import Hashable, Iterator

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.dependencies import Dependency
from graybox.analysis.diff.wording import as_sentence, path_words
from graybox.errors import listing
from graybox.model import Guide, Scope, signature


def request_kind_changes(comparison: Comparison) -> Iterator[Change]:
    def words(guide: Guide) -> str | None:
        if not (kind := guide.request_kind):
            return None
        return f"only a transaction whose {kind.element} is {listing(sorted(word.text for word in kind.values))}"

    if (was := words(comparison.old)) != (now := words(comparison.new)):
        summary = f"The request could be {was or 'any transaction'}; now it can be {now or 'any transaction'}."
        before, after = (text and f"The request can be {text}." for text in (was, now))
        may_reject = comparison.errors_rest_on(Dependency("request", comparison.new.root.place))
        yield Subject("", "The guide").change(summary, before, after, may_reject=may_reject)


def match_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    was, now = _words(old), _words(new)
    if was == now and (new.node.place != old.node.place or _meaning(old) == _meaning(new)):
        return
    what = "the request's loop" if new.node.id else "the request"
    if was and now:
        summary = f"{what} was found by matching {was}; now by matching {now}"
    else:
        summary = f"{what} is {'now' if now else 'no longer'} found by matching {was or now}"
    before, after = (as_sentence(f"{what} is found by matching {text}") if text else None for text in (was, now))
    may_reject = comparison.errors_rest_on(Dependency("request", new.node.place))
    yield Subject.at(new).change(as_sentence(summary), before, after, may_reject=may_reject)


def _words(scope: Scope) -> str:
    written = (match.statement for match in scope.node.request_matches)
    return ", then ".join(
        f"{path_words(match.ours, scope)} to its {path_words(match.theirs or match.ours, scope)}" for match in written
    )


def _meaning(scope: Scope) -> list[Hashable]:
    return [signature(route) for match in scope.node.request_matches for route in (match.ours, match.theirs)]
