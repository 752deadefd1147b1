"""How often one key or address may call. Each process counts alone, so that counting costs no write."""

import math
import threading
import time
from collections import OrderedDict
from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest
from rest_framework.exceptions import Throttled
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

_MINUTE = 60
_MOST_CALLERS = 100_000


class TooOften(Throttled):
    def __init__(self, detail: str, seconds: int) -> None:
        super().__init__(seconds, detail)
        self.seconds = seconds


class Allowance:
    """A caller may spend a minute's calls at once, and earns them back evenly."""

    def __init__(self, setting: str, what: str) -> None:
        self._setting, self._what = setting, what
        self._lock = threading.Lock()
        self._left: OrderedDict[str, tuple[float, float]] = OrderedDict()
        """Calls left and when that was, the longest silent caller first."""

    def spend(self, caller: str) -> None:
        """Raises TooOften if nothing is left. A refused call costs nothing."""
        if not (rate := getattr(settings, self._setting)):
            return
        with self._lock:
            now = time.monotonic()
            left, then = self._left.pop(caller, (rate, now))
            left = min(rate, left + (now - then) * rate / _MINUTE)
            self._left[caller] = (left - 1 if left >= 1 else left, now)
            if len(self._left) > _MOST_CALLERS:
                self._left.popitem(last=False)
        if left < 1:
            raise TooOften(f"The limit is {rate:,} {self._what}.", math.ceil((1 - left) * _MINUTE / rate))


BY_KEY = Allowance("GRAYBOX_KEY_RATE", "calls a minute for one key")
BY_ADDRESS = Allowance("GRAYBOX_ADDRESS_RATE", "calls a minute from one address without a valid key")
DOCUMENTS = Allowance("GRAYBOX_DOCUMENT_RATE", "documents a minute for one address")


def address_of(request: HttpRequest) -> str:
    """An IPv6 host has a whole /64 to choose from, so that counts as one address."""
    given: str = request.META.get("REMOTE_ADDR", "")
    try:
        address = ip_address(given)
    except ValueError:
        return given
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return given


class CallRate(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        if key := getattr(request.auth, "prefix", None):
            BY_KEY.spend(key)
        else:
            BY_ADDRESS.spend(address_of(request))
        return True
