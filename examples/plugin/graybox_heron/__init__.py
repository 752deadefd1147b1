"""An example plugin for Heron Point Electric, a made-up utility in Virginia."""

from collections.abc import Callable
from pathlib import Path

import graybox

HERE = Path(__file__).parent


@graybox.hookimpl
def guide_files() -> list[Path]:
    return [HERE / "heron-814-drop.guide"]


@graybox.hookimpl
def amendment_files() -> list[Path]:
    return [HERE / "heron-in-virginia.guide"]


@graybox.hookimpl
def extra_codes(guide: str) -> dict[str, dict[str, str]] | None:
    if guide == "va-814-enrollment":
        return {"enrollment-reject-reasons": {"SEA": "Seasonal account, closed for the winter"}}
    return None


@graybox.hookimpl
def rule_functions() -> dict[str, Callable[[str], bool]]:
    # All plugins share one set of names, so this one carries the plugin's.
    return {"heron-check-digit": has_check_digit}


def has_check_digit(account: str) -> bool:
    """Whether the last digit is the Luhn check digit of the others."""
    if not (account.isascii() and account.isdigit()):
        return False
    weighted = (int(digit) * (1 + place % 2) for place, digit in enumerate(reversed(account)))
    return sum(number // 10 + number % 10 for number in weighted) % 10 == 0
