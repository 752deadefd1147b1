from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "graybox_guides.accounts"
    label = "validation"  # stored tables, permissions and admin addresses are named after it
