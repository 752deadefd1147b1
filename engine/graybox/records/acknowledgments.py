"""Read an inbound 997: which of our groups and transactions were accepted, and what was wrong with the others."""

from collections.abc import Mapping

from graybox.records.layout import UNPLACED
from graybox.records.reading import Fields, unplaced_segment
from graybox.x12 import Transaction, is_digits, value_at

_ACCEPTED = ("A", "E")
_STATUSES = {
    "A": "Accepted",
    "E": "Accepted, with errors noted",
    "M": "Refused: its message authentication code failed",
    "P": "Partly accepted: at least one transaction was refused",
    "R": "Refused",
    "W": "Refused: its assurance failed the validity tests",
    "X": "Refused: its content could not be analyzed after decryption",
}
_SECURITY = (
    "The authentication key's name is unknown",
    "The encryption key's name is unknown",
    "The security service asked for is not available",
    "The security recipient is unknown",
)
_GROUP_ERRORS = {
    "1": "The receiver does not support this kind of group",
    "2": "The receiver does not support the group's X12 version",
    "3": "The GE is missing",
    "4": "The control numbers in the GS and the GE differ",
    "5": "The count in the GE is not the number of transactions",
    "6": "The group's control number is malformed",
    **{str(code): words for code, words in enumerate(_SECURITY, start=10)},
    "14": "The security originator is unknown",
    "15": "The decrypted text has a syntax error",
    "16": "The receiver does not support security",
    "19": "The group's control number was already used in the interchange",
}
_TRANSACTION_ERRORS = {
    "1": "The receiver does not support this transaction set",
    "2": "The SE is missing",
    "3": "The control numbers in the ST and the SE differ",
    "4": "The count in the SE is not the number of segments",
    "5": "One or more segments have errors",
    "6": "The transaction set's number is missing or wrong",
    "7": "The control number is missing or malformed",
    **{str(code): words for code, words in enumerate(_SECURITY, start=8)},
    "18": "The transaction set does not belong in this kind of group",
    "23": "The control number was already used in the group",
}
_SEGMENT_ERRORS = {
    "1": "The segment's id is not recognized",
    "2": "The segment is not expected here",
    "3": "A mandatory segment is missing",
    "4": "The loop is repeated too often",
    "5": "The segment is repeated too often",
    "6": "The segment is not in this transaction set",
    "7": "The segment is out of order",
    "8": "The segment has errors in its elements",
}
_ELEMENT_ERRORS = {
    "1": "A mandatory element is missing",
    "2": "An element that another one requires is missing",
    "3": "There are too many elements",
    "4": "The element is too short",
    "5": "The element is too long",
    "6": "The element has a character that is not allowed",
    "7": "The code is not allowed",
    "8": "The date is not a real one",
    "9": "The time is not a real one",
    "10": "The element may not be sent with another one that was",
    "12": "The element is repeated too often",
    "13": "There are too many components",
}


def acknowledgment_fields(acknowledgment: Transaction) -> Fields:
    """Without an AK5 or an AK9 to say so, nothing counts as accepted or refused: `accepted` is then None."""
    group: Fields = {"functional_id": None, "control_number": None, **_verdict([], 0, {})}
    transactions: list[Fields] = []
    unplaced = []
    transaction: Fields | None = None
    segment: Fields | None = None
    seen = set()
    for position, values in enumerate(acknowledgment.segments(), start=1):
        match values[0]:
            case "AK1" if "AK1" not in seen:
                group |= {"functional_id": _text(values, 1), "control_number": _text(values, 2)}
            case "AK2":
                transaction, segment = {"set_id": _text(values, 1), "control_number": _text(values, 2)}, None
                transaction |= {**_verdict([], 0, {}), "segments": []}
                transactions.append(transaction)
            case "AK3" if transaction:
                transaction["segments"].append(segment := _segment(values))
            case "AK4" if segment:
                segment["elements"].append(_element(values, segment["segment"], acknowledgment))
            case "AK5" if transaction:
                transaction |= _verdict(values, 2, _TRANSACTION_ERRORS)
                transaction = segment = None
            case "AK9" if "AK9" not in seen:
                group |= _verdict(values, 5, _GROUP_ERRORS) | _counts(values)
            case name if name not in ("ST", "SE"):
                unplaced.append(unplaced_segment(values, position))
        seen.add(values[0])
    if group["accepted"] is False and group["status"]["code"] != "P":
        for transaction in transactions:  # a fault in the GE refuses even the sound ones
            transaction["accepted"] = False
    return {"group": group, "transactions": transactions} | ({UNPLACED: unplaced} if unplaced else {})


def _verdict(values: list[str], first_error: int, errors: Mapping[str, str]) -> Fields:
    status = value_at(values, 1)
    return {
        "accepted": status in _ACCEPTED if status in _STATUSES else None,
        "status": _in_words(status, _STATUSES),
        "errors": [_in_words(code, errors) for code in values[first_error:] if code],
    }


def _counts(values: list[str]) -> Fields:
    names = ("transactions_declared", "transactions_received", "transactions_accepted")
    return {name: _number(value_at(values, position)) for position, name in enumerate(names, start=2)}


def _segment(values: list[str]) -> Fields:
    return {
        "segment": _text(values, 1),
        "position": _number(value_at(values, 2)),
        "loop": _text(values, 3),
        "error": _in_words(value_at(values, 4), _SEGMENT_ERRORS),
        "elements": [],
    }


def _element(values: list[str], segment: str | None, acknowledgment: Transaction) -> Fields:
    positions = acknowledgment.delimiters.components(value_at(values, 1))[:2]
    return {
        "element": (segment or "") + "-".join(position.zfill(2) for position in positions if position),
        "number": _text(values, 2),
        "error": _in_words(value_at(values, 3), _ELEMENT_ERRORS),
        "value": _text(values, 4),
    }


def _in_words(code: str, descriptions: Mapping[str, str]) -> Fields | None:
    return {"code": code, "description": descriptions.get(code.lstrip("0"))} if code else None


def _text(values: list[str], position: int) -> str | None:
    return value_at(values, position) or None


def _number(value: str) -> int | None:
    return int(value) if is_digits(value) and len(value) < 10 else None
