"""API keys. Only a hash of each is stored."""

from rest_framework_api_key.models import AbstractAPIKey


class ApiKey(AbstractAPIKey):
    class Meta(AbstractAPIKey.Meta):
        verbose_name = "API key"
