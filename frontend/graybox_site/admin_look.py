"""Unfold's settings: the admin's name, colours and side bar."""

from typing import Any

from django.urls import reverse_lazy

_BLUES = ("#f0f5fc", "#dde8f8", "#bcd2f0", "#8fb4e4", "#5b8dd1", "#356db9", "#1d4f91", "#1a4379", "#183861", "#162f4f")


def _entry(title: str, icon: str, app: str, model: str) -> dict[str, Any]:
    return {
        "title": title,
        "icon": icon,
        "link": reverse_lazy(f"admin:{app}_{model}_changelist"),
        "permission": lambda request: request.user.has_perm(f"{app}.view_{model}"),
    }


UNFOLD = {
    "SITE_TITLE": "Graybox",
    "SITE_HEADER": "Graybox",
    "SITE_SYMBOL": "rule",
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": "/static/documents/icon.svg"}],
    "DASHBOARD_CALLBACK": "graybox_site.dashboard.dashboard",
    "THEME": "light",
    "STYLES": [
        "/static/documents/sections.css",
        "/static/authoring/admin.css",
        "/static/authoring/versions.css",
        "/static/authoring/desk.css",
    ],
    "COLORS": {"primary": dict(zip(("50", *map(str, range(100, 1000, 100))), _BLUES, strict=True))},
    "SIDEBAR": {
        "navigation": [
            {
                "items": [
                    {"title": "Home", "icon": "home", "link": reverse_lazy("admin:index")},
                    _entry("Guides", "menu_book", "authoring", "guide"),
                    _entry("Jobs", "stacks", "jobs", "job"),
                    _entry("Tables", "table", "tables", "storedtable"),
                    _entry("Trading partners", "handshake", "partners", "tradingpartner"),
                    _entry("Audit trail", "history", "authoring", "auditentry"),
                    _entry("API keys", "key", "validation", "apikey"),
                    _entry("Users", "person", "auth", "user"),
                    _entry("Groups", "group", "auth", "group"),
                ]
            }
        ]
    },
}
