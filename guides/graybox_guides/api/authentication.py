"""Who is calling. After authentication `request.auth` is the caller's ApiKey, or None for an anonymous call."""

import re
from functools import lru_cache

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db.models import Exists, OuterRef
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from graybox_guides.accounts.models import ApiKey
from graybox_guides.api.rates import BY_ADDRESS, address_of
from graybox_guides.tables.models import Grant
from graybox_guides.watched import Watched

_HEADER = re.compile(r"(?:Api-Key +)?(?P<key>(?P<prefix>[a-z0-9]{1,100})\.[a-z0-9]+)", re.IGNORECASE | re.ASCII)
_HOW = 'Send the whole key as "Authorization: Api-Key KEY".'


@lru_cache(maxsize=1024)
def _with_prefix(prefix: str) -> Watched[ApiKey]:
    keys = ApiKey.objects.filter(prefix=prefix).annotate(has_tables=Exists(Grant.objects.filter(key=OuterRef("pk"))))
    return Watched(keys.order_by())


def has_tables(key: ApiKey) -> bool:
    """Whether the caller's key has been granted any, which was read with the key to spare most calls a query."""
    return bool(vars(key)["has_tables"])


def key_in(header: str) -> ApiKey | None:
    """The key that an Authorization header gives. Raises AuthenticationFailed if it does not work."""
    header = header.strip()
    if not header or header.lower().startswith("basic "):  # a password is meant for a proxy in front
        return None
    given = _HEADER.fullmatch(header)
    key = next(iter(_with_prefix(given["prefix"]).get()), None) if given else None
    if not (given and isinstance(key, ApiKey) and key.is_valid(given["key"])):
        raise AuthenticationFailed(f"This API key is not known. {_HOW}")
    if key.revoked:
        raise AuthenticationFailed("This API key has been revoked.")
    if key.has_expired:
        raise AuthenticationFailed("This API key has expired.")
    return key


class KeyAuthentication(BaseAuthentication):
    """A key that does not work is refused even where none is needed, or its owner would get another's answers."""

    def authenticate(self, request: Request) -> tuple[AnonymousUser, ApiKey] | None:
        try:
            key = key_in(request.META.get("HTTP_AUTHORIZATION", ""))
        except AuthenticationFailed:
            BY_ADDRESS.spend(address_of(request))  # DRF would not count a call that it refuses here
            raise
        return (AnonymousUser(), key) if key else None

    def authenticate_header(self, request: Request) -> str:
        return "Api-Key"


class NeedsKey(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        if not isinstance(request.auth, ApiKey):
            raise NotAuthenticated(f"This call needs an API key. {_HOW}")
        return True


class MayValidate(NeedsKey):
    def has_permission(self, request: Request, view: object) -> bool:
        return not settings.GRAYBOX_VALIDATION_NEEDS_KEY or super().has_permission(request, view)
