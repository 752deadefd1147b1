from django.apps import AppConfig


class HistoryConfig(AppConfig):
    name = "graybox_guides.history"

    def ready(self) -> None:
        from graybox_guides.accounts.actions import history_days_set
        from graybox_guides.history.expiry import delete_expired_history

        history_days_set.connect(delete_expired_history)
