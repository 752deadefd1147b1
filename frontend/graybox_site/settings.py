"""Django's settings, taken from the environment. With nothing set, the site runs alone on SQLite."""

import environ

from graybox_site.home import data_folder, secret_key

env = environ.Env()

GRAYBOX_HOME = data_folder()
GRAYBOX_MAX_DIRECT_BYTES = env.int("GRAYBOX_MAX_DIRECT_BYTES", 10_000_000)

SECRET_KEY = secret_key(GRAYBOX_HOME)
DEBUG = False
ALLOWED_HOSTS = env.list("GRAYBOX_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "rest_framework",
    "graybox_guides.validation",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "graybox_site.urls"
WSGI_APPLICATION = "graybox_site.wsgi.application"

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": GRAYBOX_HOME / "graybox.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without these, simultaneous requests fail with "database is locked".
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL;",
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

USE_TZ = True
TIME_ZONE = env.str("GRAYBOX_TIME_ZONE", "UTC")

DATA_UPLOAD_MAX_MEMORY_SIZE = GRAYBOX_MAX_DIRECT_BYTES
FILE_UPLOAD_MAX_MEMORY_SIZE = GRAYBOX_MAX_DIRECT_BYTES  # so that a direct call never touches the disk

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "graybox_guides.validation.parsers.GatewayNegotiation",
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "PAGE_SIZE": 100,
    "EXCEPTION_HANDLER": "graybox_guides.validation.problems.handle_exception",
    "UNICODE_JSON": False,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"waitress.queue": {"level": "ERROR"}},
}
