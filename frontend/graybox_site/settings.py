"""Django's settings, taken from the environment. With nothing set, the site runs alone on SQLite."""

from datetime import timedelta

import environ

from graybox_site.admin_look import UNFOLD  # noqa: F401 - a setting
from graybox_site.environment import flag, networks, time_zone, whole_number, words
from graybox_site.home import data_folder, secret_key
from graybox_site.job_settings import *  # noqa: F403 - settings

env = environ.Env()

GRAYBOX_HOME = data_folder()
GRAYBOX_ALLOW_SELF_REVIEW = flag("GRAYBOX_ALLOW_SELF_REVIEW")
GRAYBOX_VALIDATION_NEEDS_KEY = flag("GRAYBOX_VALIDATION_NEEDS_KEY")
GRAYBOX_MAX_DIRECT_BYTES = whole_number("GRAYBOX_MAX_DIRECT_BYTES", 10_000_000, least=1)
GRAYBOX_MAX_JOB_BYTES = whole_number("GRAYBOX_MAX_JOB_BYTES", 1_000_000_000, least=1)
GRAYBOX_MAX_JSON_DEPTH = whole_number("GRAYBOX_MAX_JSON_DEPTH", 20, least=2, most=200)
GRAYBOX_KEY_RATE = whole_number("GRAYBOX_KEY_RATE", 30_000)
GRAYBOX_ADDRESS_RATE = whole_number("GRAYBOX_ADDRESS_RATE", 6_000)
GRAYBOX_DOCUMENT_RATE = whole_number("GRAYBOX_DOCUMENT_RATE", 120)
GRAYBOX_THREADS = whole_number("GRAYBOX_THREADS", 8, least=1, most=100)
GRAYBOX_MAX_CONNECTIONS = whole_number("GRAYBOX_MAX_CONNECTIONS", 200, least=2, most=10_000)
GRAYBOX_CLIENT_SECONDS = whole_number("GRAYBOX_CLIENT_SECONDS", 60, least=1, most=86_400)
GRAYBOX_TRUSTED_PROXIES = networks("GRAYBOX_TRUSTED_PROXIES")

SECRET_KEY = env.str("GRAYBOX_SECRET_KEY", "") or secret_key(GRAYBOX_HOME)
DEBUG = False
ALLOWED_HOSTS = words("GRAYBOX_ALLOWED_HOSTS") or ["127.0.0.1", "localhost", "[::1]"]

if flag("GRAYBOX_HTTPS"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # a load balancer asks it directly
    # Under a year, so that browsers' preload lists refuse the name until its owner chooses otherwise.
    SECURE_HSTS_SECONDS = whole_number("GRAYBOX_HSTS_SECONDS", 30 * 24 * 3600)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "graybox_site",
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_ace",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "rest_framework_api_key",
    "graybox_guides.submissions",
    "graybox_guides.background",
    "graybox_guides.documents",
    "graybox_guides.authoring",
    "graybox_guides.publishing",
    "graybox_guides.accounts",
    "graybox_guides.history",
    "graybox_guides.metrics",
    "graybox_guides.jobs",
    "graybox_guides.partners",
    "graybox_guides.imports",
    "graybox_guides.replays",
    "graybox_guides.tables",
]
MIDDLEWARE = [
    "graybox_site.metrics.count_requests",
    "graybox_site.proxies.real_client",
    "django.middleware.security.SecurityMiddleware",
    "graybox_site.caching.never_store_api",
    "graybox_site.bodies.limit_api_bodies",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "graybox_guides.submissions.signing_in.SignInAgain",
    "graybox_guides.submissions.repeats.SubmitOnce",
]
CSRF_FAILURE_VIEW = "graybox_guides.submissions.signing_in.csrf_failure"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # so that there is no collecting step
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
elif DATABASES["default"]["ENGINE"].endswith("postgresql"):
    # A 503, not a call that hangs, when the database's host has gone.
    _timeouts = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}
    DATABASES["default"]["OPTIONS"] = {**_timeouts, **DATABASES["default"].get("OPTIONS", {})}
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
DATABASES["default"].setdefault("CONN_MAX_AGE", 60)  # connecting takes longer than most calls
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in ("MinimumLengthValidator", "CommonPasswordValidator")
]
LOGIN_REDIRECT_URL = "/admin/"
# By user and address together, or one person's typing would lock out a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "graybox_site.proxies.client_address"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or each try during the pause would start it again
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
AXES_ENABLE_ADMIN = False

USE_TZ = True
TIME_ZONE = time_zone("GRAYBOX_TIME_ZONE")

DATA_UPLOAD_MAX_MEMORY_SIZE = GRAYBOX_MAX_DIRECT_BYTES
FILE_UPLOAD_MAX_MEMORY_SIZE = GRAYBOX_MAX_DIRECT_BYTES  # so that a direct call never touches the disk

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["graybox_guides.api.authentication.KeyAuthentication"],
    "DEFAULT_THROTTLE_CLASSES": ["graybox_guides.api.rates.CallRate"],
    "DEFAULT_SCHEMA_CLASS": "graybox_guides.api.openapi.GrayboxSchema",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "graybox_guides.api.parsers.GatewayNegotiation",
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "PAGE_SIZE": 100,
    "EXCEPTION_HANDLER": "graybox_guides.api.problems.handle_exception",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the routes
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Graybox",
    "DESCRIPTION": "Validate X12 against published implementation guides, and read those guides.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "/static/documents/icon.svg",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},  # its validator is on another host
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "discreet": {
            "class": "graybox_guides.logs.DiscreetFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # a caller's mistakes are told to the caller
        "django.server": {"handlers": [], "level": "CRITICAL"},  # runserver's access log has query strings
        "waitress.queue": {"level": "ERROR"},
    },
}
