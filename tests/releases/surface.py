"""Print all that a program can rely on in the installed Graybox, as JSON: a sorted list of lines for each kind.

Each line is one promise, so a later release keeps them all if its lines are a superset. The `required` lines are the
exception: a function, command or route that had none must not gain one.
"""

import dataclasses
import gc
import inspect
import json
import os
import re
import tempfile
from importlib import import_module
from pathlib import Path

import click
import pluggy
from click.testing import CliRunner

import graybox
from graybox.cli import main

FAULTY = (
    "ISA*00*          *00*          *01*1              *01*2              *260302*0915*U*00401*000000001*0*T*>~"
    "GS*GE*11*22*20260302*0915*1*X*004010~ST*814*0001~BGN*13*r1*20260302~SE*3*0001~GE*1*1~IEA*2*000000001~"
)
GUIDE = """guide small "Small"
  transaction 814 in X12 004010

segment BGN "Beginning segment", required
  BGN02 "Reference", required
    rule short: has at most 9 characters
    rule known: fact "it is known"

example "A request"
  ST*814*0001
  BGN*13*R1*20260302
  SE*3*0001
"""


def python_names():
    yield f"graybox_site.wsgi.application is callable: {callable(import_module('graybox_site.wsgi').application)}"
    report = graybox.validate(FAULTY, "tx-814-16")
    results = {type(result): result for result in (report, report.transactions[0], report.findings[0])}
    for name in graybox.__all__:
        value = getattr(graybox, name)
        yield f"graybox.{name}"
        if inspect.isfunction(value) or value is graybox.History:
            yield from _arguments(f"graybox.{name}", value)
        if inspect.isclass(value):
            yield from _members(f"graybox.{name}", value, results.get(value))
    yield from (f"Finding.kind may be {kind}" for kind in type(report.findings[0].kind))


def _members(owner, kind, instance):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = set(dir(Exception))
    for name in {*fields, *dir(instance or kind)} - inherited:
        if name.startswith("_") and name not in ("__enter__", "__exit__"):
            continue
        member = inspect.getattr_static(kind, name, None)
        if not isinstance(member, classmethod):  # Graybox makes results; callers only read them
            yield f"{owner}.{name}"
        if inspect.isfunction(member) and not name.startswith("_"):
            yield from _arguments(f"{owner}.{name}", member)


def _arguments(owner, function):
    parameters = [each for each in inspect.signature(function).parameters.items() if each[0] != "self"]
    for position, (name, parameter) in enumerate(parameters, 1):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{owner} takes {name} as argument {position}"
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{owner} takes {name}="
        if parameter.default is not parameter.empty:
            yield f"{owner} has the default {name}={parameter.default!r}"
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{owner} requires {name}"


def hooks():
    """Of the plugin manager that validating has made, in whichever module it lives."""
    manager = next(each for each in gc.get_objects() if type(each) is pluggy.PluginManager)
    for name, hook in vars(manager.hook).items():
        yield f"{manager.project_name} calls {name}"
        yield from (f"{name} is given {argument}" for argument in hook.spec.argnames)


def commands(command=main, name="graybox"):
    yield name
    for parameter in command.params:
        is_option = isinstance(parameter, click.Option)
        for flag in [*parameter.opts, *parameter.secondary_opts] if is_option else ["an argument"]:
            yield f"{name} takes {flag}" + " with a value" * (is_option and not parameter.is_flag)
            yield from (f"{name} takes {flag} {choice}" for choice in getattr(parameter.type, "choices", ()))
            yield from [f"{name} takes {flag} repeatedly"] * (parameter.multiple or parameter.nargs == -1)
            yield from [f"{name} requires {flag}"] * parameter.required
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            yield from commands(command.get_command(context, word), f"{name} {word}")


def settings():
    for path in Path(import_module("graybox_site").__file__).parent.rglob("*.py"):
        yield from re.findall(r'\("(GRAYBOX_\w+|DATABASE_URL|CELERY_BROKER_URL)"', path.read_text(encoding="utf-8"))


def routes(patterns=None, prefix="/"):
    from django.urls import get_resolver

    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"<(\w+:)?\w+>", "<>", str(entry.pattern))
        if hasattr(entry, "url_patterns"):
            yield from routes(entry.url_patterns, route)
        elif entry.name != "app_list":  # Django writes the name of every app into this pattern
            yield route


def rest_api():
    """Each operation's parameters and JSON keys, from the OpenAPI schema."""
    from django.test import Client

    schema = Client(headers={"Host": "127.0.0.1"}).get("/api/schema/?format=json").json()
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {re.sub(r'{.*?}', '<>', path)}"
            yield name
            for parameter in operation.get("parameters", ()):
                if parameter["in"] != "path":
                    yield f"{name} takes {parameter['name']} in its {parameter['in']}"
                    yield from [f"{name} requires {parameter['name']}"] * parameter.get("required", False)
            answers = {f"answers {status}": each for status, each in operation["responses"].items() if status < "300"}
            for verb, body in {"takes": operation.get("requestBody", {}), **answers}.items():
                for media_type, content in body.get("content", {}).items():
                    yield f"{name} {verb} {media_type}"
                    if "json" in media_type:
                        yield from (f"{name} {verb} {key}" for key in _schema_keys(content["schema"], schema))


def _schema_keys(part, schema, path=""):
    if "$ref" in part:
        part = schema["components"]["schemas"][part["$ref"].rpartition("/")[2]]
    for inner in (*part.get("allOf", ()), *part.get("oneOf", ()), *filter(None, [part.get("items")])):
        yield from _schema_keys(inner, schema, path)
    for key, inner in part.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from _schema_keys(inner, schema, f"{path}.{key}")


def json_keys():
    """Of what the commands print or write."""
    Path("faulty.x12").write_text(FAULTY)
    Path("small.guide").write_text(GUIDE)
    Path("stricter.guide").write_text(GUIDE.replace("at most 9", "at most 1"))
    Path("wrong.guide").write_text(GUIDE.replace("has at most", "hs at most"))
    _run("samples small.guide --out samples")
    documents = {
        "validate": [_run("validate faulty.x12 --guide tx-814-16 --format json")],
        "validate, as JSON Lines": _run("validate faulty.x12 --guide tx-814-16 --format jsonl").splitlines(),
        "check": [_run("check wrong.guide --format json")],
        "coverage": [_run("coverage --guide small.guide --format json")],
        "diff": [_run("diff small.guide stricter.guide --format json")],
        **{f"samples, {name}": [Path("samples", name).read_text()] for name in ("index.json", "missing.json")},
    }
    for name, texts in documents.items():
        yield from (f"{name}: {key}" for text in texts for key in _keys(json.loads(text)))


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(inner, f"{path}.{key}")


def rule_ids():
    """One line for a guide's market, and one for each of its rules."""
    for line in _run("guides").splitlines()[1:]:
        guide, market = line.split()[:2]
        yield f"{guide} is of {market}"
        rules = json.loads(_run(f"coverage --guide {guide} --format json"))["rules"]
        yield from (f"{guide} {rule['rule']}" for rule in rules)


def models():
    from django.apps import apps
    from django.contrib.auth import get_permission_codename

    for model in apps.get_models():
        if model.__module__.startswith("graybox"):
            options = model._meta
            yield f"{options.label} is stored in {options.db_table}"
            permissions = [get_permission_codename(action, options) for action in options.default_permissions]
            for codename in [*permissions, *dict(options.permissions)]:
                yield f"{options.app_label}.{codename} is a permission"


def _run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False).stdout


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["GRAYBOX_HOME"] = folder
        kinds = (python_names, hooks, commands, settings, routes, rest_api, json_keys, rule_ids, models)
        print(json.dumps({kind.__name__: sorted(set(kind())) for kind in kinds}, indent=0))
