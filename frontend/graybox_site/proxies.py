"""Believe forwarding headers from the configured proxies, and from nobody else."""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

Handler = Callable[[HttpRequest], HttpResponse]


def real_client(get_response: Handler) -> Handler:
    """Middleware that corrects REMOTE_ADDR and the scheme, which is all that axes and the rates look at."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        hops, scheme = meta.pop("HTTP_X_FORWARDED_FOR", "").split(","), meta.pop("HTTP_X_FORWARDED_PROTO", "")
        if _is_proxy(_parsed(meta.get("REMOTE_ADDR", ""))):
            if (scheme := scheme.rpartition(",")[2].strip().lower()) in ("http", "https"):
                meta["wsgi.url_scheme"] = scheme
            # Each proxy appends whom it heard from. All before the last stranger is that stranger's invention.
            while hops and (address := _parsed(hops.pop().strip())):
                meta["REMOTE_ADDR"] = str(address)
                if not _is_proxy(address):
                    break
        return get_response(request)

    return middleware


def client_address(request: HttpRequest) -> str | None:
    """For axes, which would otherwise ask django-ipware if that happened to be installed."""
    return request.META.get("REMOTE_ADDR")


def _parsed(text: str) -> IPv4Address | IPv6Address | None:
    """Some proxies add the port."""
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return (address.ipv4_mapped if isinstance(address, IPv6Address) else None) or address


def _is_proxy(address: IPv4Address | IPv6Address | None) -> bool:
    return address is not None and any(address in network for network in settings.GRAYBOX_TRUSTED_PROXIES)
