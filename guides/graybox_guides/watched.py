"""Keep what a query gave for as long as the database would give the same.

The ORM takes far longer to write a query and build its objects than the database takes to answer. So the SQL is written
once and asked on every use: a change is seen at once by every process, and nothing has to announce it.
"""

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

_Row = TypeVar("_Row", bound=Model)


class Watched(Generic[_Row]):
    """Its objects are built again when any of `columns` changes, or without those, any column.

    Threads share them, so nobody may alter one.
    """

    def __init__(self, query: QuerySet[_Row], *columns: str) -> None:
        self._query = query
        self._sql = query.values_list(*columns).query.sql_with_params()
        self._latest: tuple[list[Any], Sequence[_Row]] = [], ()

    def get(self) -> Sequence[_Row]:
        seen, objects = self._latest
        if (rows := self._rows()) != seen:
            objects = tuple(self._query.all())
            if self._rows() == rows:  # or they changed in between, and the two do not belong together
                self._latest = rows, objects
        return objects

    def _rows(self) -> list[Any]:
        with connection.cursor() as cursor:
            cursor.execute(*self._sql)
            return list(cursor.fetchall())
