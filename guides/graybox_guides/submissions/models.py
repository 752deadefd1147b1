from django.db import models


class Submission(models.Model):
    """A form that was sent. `location` is where it led, and is empty while its view is still at work."""

    digest = models.CharField(primary_key=True, max_length=64)
    sent_at = models.DateTimeField(auto_now_add=True, db_index=True)
    location = models.TextField(blank=True)
    messages = models.JSONField(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest
