import io
import logging
import re
import subprocess
import sys
from ipaddress import ip_network
from unittest.mock import Mock

import pytest
from django.db import OperationalError

from graybox import GrayboxError
from graybox_guides.logs import DiscreetFormatter
from graybox_site import environment
from tests.support import ROOT

PAGE = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
CUSTOMER = "ISAAC SE"


def test_every_setting_is_on_the_deployment_page():
    sources = [path for folder in ("engine", "plugins", "guides", "frontend") for path in (ROOT / folder).rglob("*.py")]
    names = {name for path in sources for name in re.findall(r"\bGRAYBOX_[A-Z_]+", path.read_text(encoding="utf-8"))}
    assert [name for name in sorted({*names, "DATABASE_URL", "CELERY_BROKER_URL"}) if f"| `{name}` |" not in PAGE] == []


def test_the_documented_production_settings_pass_the_deployment_check(tmp_path):
    documented = dict(re.findall(r"^(GRAYBOX_\w+)=(\S+)$", PAGE, re.MULTILINE))
    variables = {**documented, "GRAYBOX_HOME": str(tmp_path), "DJANGO_SETTINGS_MODULE": "graybox_site.settings"}
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_only_a_trusted_proxy_can_say_that_a_call_came_by_https(client, settings):
    settings.SECURE_SSL_REDIRECT, headers = True, {"x-forwarded-proto": "https"}
    assert client.get("/api/schema/", headers=headers).status_code == 301
    settings.GRAYBOX_TRUSTED_PROXIES = [ip_network("127.0.0.1")]
    assert client.get("/api/schema/", headers=headers).status_code == 200


def test_a_mistyped_setting_is_named(monkeypatch):
    monkeypatch.setenv("SETTING", "ture")
    for read in (environment.flag, environment.networks, lambda name: environment.whole_number(name, 1)):
        with pytest.raises(GrayboxError, match="SETTING"):
            read("SETTING")


@pytest.mark.django_db
@pytest.mark.parametrize(("error", "status"), [(KeyError(CUSTOMER), 500), (OperationalError(CUSTOMER), 503)])
def test_a_failed_page_is_logged_without_its_data(client, monkeypatch, error, status):
    (handler,) = (each for each in logging.root.handlers if isinstance(each.formatter, DiscreetFormatter))
    monkeypatch.setattr(handler, "stream", log := io.StringIO())
    client.get("/")  # views that were first imported under the mock would keep it
    monkeypatch.setattr("graybox_site.partners.access.visible_guides", Mock(side_effect=error))
    client.raise_request_exception = False
    assert client.post(f"/guides/any/inspector/?name={CUSTOMER}", {"edi": CUSTOMER}).status_code == status
    assert type(error).__name__ in log.getvalue()
    assert "in with_version" in log.getvalue()
    assert "ISAAC" not in log.getvalue()
