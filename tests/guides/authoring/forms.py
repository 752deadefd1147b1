"""Address the workbench's items."""

from graybox.editing import locations
from graybox.model import handle
from graybox_guides.authoring.compiling import compiled


def index_of(version, at, item):
    children = locations(compiled(version).guide)[at].statement.children
    return next(number for number, child in enumerate(children) if handle(child).startswith(item))
