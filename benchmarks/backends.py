"""A database and a queue of one's own, on the PostgreSQL and the Redis at their standard local ports."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
import redis

POSTGRESQL = "postgresql://postgres@127.0.0.1:5432"
REDIS = "redis://127.0.0.1:6379/0"


class MissingServiceError(Exception):
    pass


@contextmanager
def own_database() -> Iterator[dict[str, str]]:
    """Gives the site's settings for it."""
    name = f"graybox_trial_{secrets.token_hex(6)}"
    try:
        server = psycopg.connect(f"{POSTGRESQL}/postgres", autocommit=True, connect_timeout=5)
    except psycopg.OperationalError as error:
        raise MissingServiceError(f"There is no PostgreSQL that trusts {POSTGRESQL}.") from error
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            yield {"DATABASE_URL": f"{POSTGRESQL}/{name}"}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def own_queue() -> Iterator[dict[str, str]]:
    """Gives the site's settings for it."""
    name = f"graybox-trial-{secrets.token_hex(6)}"
    try:
        empty_queue(name)
    except redis.RedisError as error:
        raise MissingServiceError(f"There is no Redis at {REDIS}.") from error
    try:
        yield {"CELERY_BROKER_URL": REDIS, "GRAYBOX_JOB_QUEUE": name}
    finally:
        empty_queue(name)


def empty_queue(name: str) -> int:
    """Gives the number of keys that it had."""
    with redis.Redis.from_url(REDIS, socket_connect_timeout=5) as server:
        keys = list(server.scan_iter(f"{name}:*"))
        if keys:
            server.delete(*keys)
    return len(keys)
