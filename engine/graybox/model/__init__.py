"""A whole guide: its statements merged with those of its bases, set on X12's tables, and type-checked."""

from graybox.model import expressions, logic
from graybox.model.assembly import ROOT_PLACE, only
from graybox.model.draft_check import answer_mistakes
from graybox.model.expressions import Expression, Hop, Need, Place, Route, places_read
from graybox.model.guide import Codes, ContextKey, Element, Example, Guide, Node, TableColumn, TableDeclaration
from graybox.model.layout import identity
from graybox.model.links import Target, link_targets
from graybox.model.loading import Library, inherited_setting, lineage, load_guide, load_lineage, standard_of
from graybox.model.logic import Formula, Is, Variable, all_of, any_of, implies, is_possible, negation, variables
from graybox.model.merging import REMOVABLE, handle
from graybox.model.patterns import whole_match
from graybox.model.plain_data import guide_dict
from graybox.model.resolving import Assumption, main_situations, situations_of
from graybox.model.rules import Assertion, EveryElement, Reach, Rule
from graybox.model.scope import Definition, Scope
from graybox.model.text import GuideText, joined
from graybox.model.translation import Fact, Translator, signature
from graybox.model.usage_grid import UsageGrid, UsageGrids
from graybox.model.value_check import known_codes
from graybox.model.waivers import checked_waivers

__all__ = [
    "REMOVABLE",
    "ROOT_PLACE",
    "Assertion",
    "Assumption",
    "Codes",
    "ContextKey",
    "Definition",
    "Element",
    "EveryElement",
    "Example",
    "Expression",
    "Fact",
    "Formula",
    "Guide",
    "GuideText",
    "Hop",
    "Is",
    "Library",
    "Need",
    "Node",
    "Place",
    "Reach",
    "Route",
    "Rule",
    "Scope",
    "TableColumn",
    "TableDeclaration",
    "Target",
    "Translator",
    "UsageGrid",
    "UsageGrids",
    "Variable",
    "all_of",
    "answer_mistakes",
    "any_of",
    "checked_waivers",
    "expressions",
    "guide_dict",
    "handle",
    "identity",
    "implies",
    "inherited_setting",
    "is_possible",
    "joined",
    "known_codes",
    "lineage",
    "link_targets",
    "load_guide",
    "load_lineage",
    "logic",
    "main_situations",
    "negation",
    "only",
    "places_read",
    "signature",
    "situations_of",
    "standard_of",
    "variables",
    "whole_match",
]
