from django.apps import AppConfig
from django.db.models.signals import post_migrate


class JobsConfig(AppConfig):
    name = "graybox_guides.jobs"

    def ready(self) -> None:
        from graybox_guides.jobs.roles import create_group

        post_migrate.connect(create_group, sender=self)
