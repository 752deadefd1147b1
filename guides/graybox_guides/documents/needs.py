"""Why a rule went unchecked, in a clerk's words."""

from typing import NamedTuple


class Need(NamedTuple):
    """`what` completes "It needs ...". `advice` says how to supply it, and is empty if nobody can."""

    what: str
    advice: str = ""


_NEEDS = {
    "context": Need("the context “{}”", "Choose it when you send the file, or set it for the trading partner."),
    "request": Need("the request", "Send the requests with the file, or use a key that keeps history."),
    "matching-request": Need("one matching request", "None of the requests matches, or several do."),
    "processing-date": Need("the processing date", "Give it when you send the file."),
    "codes": Need("codes in the list “{}”", "An analyst can fill the list in a guide that extends this one."),
    "plugin": Need("the plugin “{}” to work", "Its function failed."),
    "table": Need("the table “{}”", "Use a key that has been granted this table."),
    "history-store": Need("a history", "Use a key that keeps history."),
    "history": Need("more of earlier traffic than a history keeps"),
    "fact": Need("knowledge from outside the file"),
}


def need_for(needs: str) -> Need:
    """From an unchecked rule's `needs`, such as `context:utility`."""
    kind, _, name = needs.partition(":")
    if kind == "table" and "." in name:
        table, _, column = name.partition(".")
        return Need(f"the column “{column}” of the table “{table}”", "The table lacks it, or the row's cell is empty.")
    what, advice = _NEEDS.get(kind, Need("{}"))
    return Need(what.format(name or needs), advice)
