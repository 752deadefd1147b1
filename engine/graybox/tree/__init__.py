"""A transaction placed in its guide's loops, for validation, rejects, samples and records."""

from graybox.tree.fault import Fault
from graybox.tree.instance import Instance, value_reader
from graybox.tree.placement import place, report_unlisted
from graybox.tree.transaction import Tree

__all__ = ["Fault", "Instance", "Tree", "place", "report_unlisted", "value_reader"]
