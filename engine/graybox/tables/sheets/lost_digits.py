"""What becomes of an id, such as an account number, when a spreadsheet takes it for a number."""

from enum import StrEnum

KEPT_DIGITS = 15
RETYPE = "Format the column as Text, and enter the values again from their source."


class Alteration(StrEnum):
    """Each finishes the sentence "The table has this key only …"."""

    ZEROS_DROPPED = "without its leading zeros"
    DECIMALS_ADDED = 'with ".0" added'
    DIGITS_ZEROED = f"with zeros after its {KEPT_DIGITS}th digit"


def altered_forms(key: str) -> dict[str, Alteration]:
    """The other texts that a spreadsheet may have made of this key. There are none unless it is all digits."""
    if not (key.isascii() and key.isdigit()):
        return {}
    number = key.lstrip("0") or "0"
    forms = {f"{number}.0": Alteration.DECIMALS_ADDED}
    if (lost := len(number) - KEPT_DIGITS) > 0:
        kept = number[:KEPT_DIGITS]
        for start in (kept, str(int(kept) + 1)):  # Excel cuts the rest off, and LibreOffice rounds
            forms[start + "0" * lost] = Alteration.DIGITS_ZEROED
    forms[number] = Alteration.ZEROS_DROPPED
    forms.pop(key, None)
    return forms
