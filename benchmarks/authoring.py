"""How long the first start takes, and how long an edit of the Virginia guide takes to show its preview."""

import statistics
import time
from urllib.parse import urlencode
from urllib.request import Request

from benchmarks.site import fetch, running_site

_SIGN_IN = """
from django.contrib.auth.models import User
from django.test import Client
from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.models import Guide
admin, client = User.objects.get(), Client()
client.force_login(admin, "django.contrib.auth.backends.ModelBackend")
draft = start_draft(Guide.objects.get(pk="va-814-enrollment").in_force(), by=admin)
print(draft.get_absolute_url(), client.cookies["sessionid"].value)
"""


def main() -> None:
    started = time.perf_counter()
    with running_site() as site:
        fetch(f"{site.url}/healthz")
        print(f"First start: {time.perf_counter() - started:.1f} s")
        draft, session = site.python(_SIGN_IN).split()
        token = "t" * 32
        headers = {"Cookie": f"sessionid={session}; csrftoken={token}", "X-CSRFToken": token, "X-Preview": "1"}
        times = []
        for length in range(1, 31):
            form = urlencode({"typed": f"rule ours: has at most {length} characters on accept"}).encode()
            started = time.perf_counter()
            page = fetch(Request(f"{site.url}{draft}edit/?at=LIN/REF*12/REF02", form, headers)).read().decode()
            times.append(time.perf_counter() - started)
            assert f"at most {length} character" in page
        print(f"Preview: median {statistics.median(times) * 1000:.0f} ms, slowest {max(times) * 1000:.0f} ms")


if __name__ == "__main__":
    main()
