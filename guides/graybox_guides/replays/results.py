"""A replay as one person may see it. A batch that they may not see is in none of its figures."""

from dataclasses import dataclass

from django.contrib.auth.models import User

from graybox.analysis import Tally
from graybox_guides.authoring.models import Version
from graybox_guides.background.faults import cause_of
from graybox_guides.replays.access import may_see_batches
from graybox_guides.replays.models import Replay, Source
from graybox_guides.replays.tallies import tally_of

_WEIGHT_OF_OWN = 1000
"""In the progress, the examples and the samples each count as this many transactions."""


@dataclass(frozen=True)
class Row:
    """`tally` is None while it runs, and if there is a `failure`."""

    source: Source
    tally: Tally | None = None
    failure: str = ""


@dataclass(frozen=True)
class Results:
    replay: Replay
    rows: list[Row]
    hidden_batches: int

    @property
    def is_running(self) -> bool:
        return any(row.source.due_at for row in self.rows)

    @property
    def is_partial(self) -> bool:
        return any(row.failure for row in self.rows)

    @property
    def progress(self) -> int:
        """In percent."""
        done = whole = 0
        for source in (row.source for row in self.rows):
            size = source.job.transactions if source.job else _WEIGHT_OF_OWN
            done, whole = done + (source.position if source.due_at else size), whole + size
        return min(99, 100 * done // whole) if self.is_running else 100

    @property
    def total(self) -> Tally:
        """Real traffic comes first among the transactions to open."""
        rows = sorted(self.rows, key=lambda row: row.source.job is None)
        return Tally.total(row.tally for row in rows if row.tally)


def results_for(version: Version, user: User) -> Results | None:
    replay = Replay.objects.filter(version=version).defer("text").first()
    if replay is None:
        return None
    sources = list(replay.sources.select_related("job"))
    visible = sources if may_see_batches(user) else [source for source in sources if not source.job]
    return Results(replay, [_row(source) for source in visible], len(sources) - len(visible))


def _row(source: Source) -> Row:
    if source.due_at or source.reason:
        return Row(source, failure=source.reason)
    try:
        return Row(source, tally_of(source))
    except Exception as error:  # noqa: BLE001 - each storage has its own errors, and the review must still open
        return Row(source, failure=f"Its results cannot be read ({cause_of(error)}).")
