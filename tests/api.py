"""Short cuts for calls to the REST API."""

from graybox_guides.accounts.actions import create_key, operator


def with_key(name="gateway"):
    """The headers that send a new key."""
    return {"authorization": f"Api-Key {create_key(name, None, by=operator())[1]}"}


def detail(response, status):
    """The cause that a problem detail names."""
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json"), response.content
    assert response.json()["status"] == status
    return response.json()["detail"]
