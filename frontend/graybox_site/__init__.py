"""The Django project: settings, addresses and `graybox serve`."""
