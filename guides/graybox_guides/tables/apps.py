from django.apps import AppConfig
from django.db.models.signals import post_migrate


class TablesConfig(AppConfig):
    name = "graybox_guides.tables"
    verbose_name = "Tables"

    def ready(self) -> None:
        from graybox_guides.tables.roles import create_group

        post_migrate.connect(create_group, sender=self)
