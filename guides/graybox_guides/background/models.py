"""Work that waits for a worker, and the workers that are there to do it."""

from django.db import models


class Leased(models.Model):
    """Work that one worker holds at a time."""

    due_at = models.DateTimeField(null=True, db_index=True, help_text="When a worker may take it. Null once done.")
    lease = models.UUIDField(null=True, help_text="Only the worker that holds this can complete the step.")
    attempts = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True


class Heartbeat(models.Model):
    """The latest sign of life from one `graybox worker`."""

    worker = models.UUIDField(primary_key=True)
    at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.worker)
