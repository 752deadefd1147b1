"""What a table needs from its keeper, for the list and the home page."""

from collections.abc import Mapping
from typing import NamedTuple

from graybox.model import TableDeclaration
from graybox_guides.tables.declarations import TableName, is_compatible
from graybox_guides.tables.models import Status, StoredTable


class Standing(NamedTuple):
    """`tone` is the style of its badge, and `address` is where to go on."""

    address: str
    label: str
    tone: str
    detail: str = ""


def standing_of(table: StoredTable, published: Mapping[TableName, TableDeclaration]) -> Standing:
    if waiting := table.waiting():
        if waiting.status == Status.REFUSED and waiting.headings and not waiting.matches:
            detail = f"{waiting.file_name} has other headings than the guide's."
            return Standing(waiting.get_absolute_url(), "To match", "draft", detail)
        label, tone, detail = {
            Status.LOADING: ("Loading", "draft", "is being read."),
            Status.PREVIEWED: ("To confirm", "draft", "has been read. Look at it, and put its rows into use."),
            Status.REFUSED: ("Not read", "error", f"cannot be used as it is. {waiting.reason}"),
        }[Status(waiting.status)]
        return Standing(waiting.get_absolute_url(), label, tone, f"{waiting.file_name} {detail}")
    return Standing(table.get_absolute_url(), *_of_rows_in_use(table, published))


def _of_rows_in_use(table: StoredTable, published: Mapping[TableName, TableDeclaration]) -> tuple[str, str, str]:
    declared, upload = published.get(TableName(table.market, table.name)), table.in_use()
    if declared is None:
        return "Not declared", "warning", "No guide in force declares this table."
    if upload is None:
        return "No rows", "warning", "Nothing has been uploaded, so the rules that need it go unchecked."
    if not is_compatible(upload.columns, declared):
        return "Out of date", "error", "The guide's columns have changed, so it is not consulted. Upload it again."
    if table.is_tied and not table.partners.exists():
        return "No partner", "warning", "Its trading partners have been deleted, so it is not consulted."
    if not table.grants.filter(key__revoked=False).exists():
        return "Not granted", "warning", "No API key consults it yet. An administrator grants it."
    return "In use", "success", ""
