from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "graybox_guides.publishing"
