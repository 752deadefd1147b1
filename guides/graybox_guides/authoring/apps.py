from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AuthoringConfig(AppConfig):
    name = "graybox_guides.authoring"
    verbose_name = "Authoring"

    def ready(self) -> None:
        from graybox_guides.authoring.roles import create_groups

        post_migrate.connect(create_groups, sender=self)
