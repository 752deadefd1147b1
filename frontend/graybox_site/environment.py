"""Read settings strictly, so that a slip stops the start instead of turning a safeguard off."""

import os
from ipaddress import IPv4Network, IPv6Network, ip_network
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from graybox import GrayboxError

_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0", "")


def whole_number(name: str, default: int, *, least: int = 0, most: int = 10**15) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isdecimal() and least <= int(text) <= most):
        raise GrayboxError(f'{name} is "{text}". Give a whole number from {least} to {most:,}, such as {default}.')
    return int(text)


def flag(name: str) -> bool:
    text = os.environ.get(name, "").strip().lower()
    if text not in _YES + _NO:
        raise GrayboxError(f'{name} is "{text}". Give true or false.')
    return text in _YES


def words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def time_zone(name: str) -> str:
    text = os.environ.get(name, "").strip() or "UTC"
    try:
        return ZoneInfo(text).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise GrayboxError(f'{name} is "{text}". Give a time zone\'s name, such as America/Chicago.') from None


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(word, strict=False) for word in words(name)]
    except ValueError as error:
        raise GrayboxError(f"In {name}, {error}. Give addresses or networks, such as 10.0.0.0/8.") from None
