"""A guide's fields as JSON Schema (2020-12).

Every valid transaction's fields fit it. It says what is always so; rules with conditions are left to validation.
"""

from typing import Any

from graybox.model import Guide
from graybox.records.layout import UNPLACED, ElementField, SegmentField, layout_of
from graybox.records.order import ORDER

Schema = dict[str, Any]

_UNPLACED: Schema = {
    "description": "Segments and elements that were sent and have no field in this guide.",
    "readOnly": True,
    "type": "array",
    "items": {
        "type": "object",
        "properties": {
            "position": {"type": "integer"},
            "segment": {"type": "string"},
            "values": {"type": "array", "items": {"type": "string"}},
            "element": {"type": "string"},
            "value": {"type": "string"},
        },
        "required": ["position", "segment"],
    },
}


def json_schema(guide: Guide, *, describe: bool = False) -> Schema:
    """With `describe`, of records that were read with their codes' descriptions."""
    record = _object(layout_of(guide), describe)
    record["properties"][UNPLACED] = _UNPLACED
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": guide.title,
        "description": f"One transaction of {guide.id}{f', version {guide.version}' * bool(guide.version)}.",
        **record,
    }


def _object(segment: SegmentField, describe: bool) -> Schema:
    properties, required = {}, []
    for name, child in segment.children.items():
        if isinstance(child, ElementField):
            properties[name] = _repeated(child, describe) if child.is_list else _value(child, describe)
            is_required = segment.needs_given(child)
        else:
            properties[name] = _member(child, describe)
            is_required = child.is_required and not child.is_implied
        required += [name] * is_required
    if segment.ordered:
        description = "The order in which these were sent, if it was not the guide's."
        properties[ORDER] = {"description": description, "type": "array", "items": {"enum": sorted(segment.ordered)}}
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _member(segment: SegmentField, describe: bool) -> Schema:
    node = segment.node
    heading = {"title": node.title, "description": node.label}
    if not segment.plain:
        one = heading | _object(segment, describe)
    else:
        heading["description"] += f", {segment.plain.table.reference} ({segment.plain.title})"
        one = _value(segment.plain, describe) | heading
        if segment.may_be_empty:
            one = heading | {"anyOf": [one, {"type": "object", "maxProperties": 0}]}
    if not segment.is_list:
        return one
    limits = {"minItems": int(segment.is_required), "maxItems": node.max_use}
    return {"type": "array", "items": one, **{key: limit for key, limit in limits.items() if limit}}


def _repeated(field: ElementField, describe: bool) -> Schema:
    """A repeat that is empty, or lacks this component, is null."""
    items = {"anyOf": [_value(field, describe), {"type": "null"}]}
    return {"type": "array", "items": items} | ({"maxItems": field.max_use} if field.max_use else {})


def _value(field: ElementField, describe: bool) -> Schema:
    schema = field.format.schema()
    if field.allowed:
        codes = {field.format.read(code, []): field.codes.get(code) or "" for code in field.allowed}
        schema |= {"enum": list(codes), "x-enum-descriptions": list(codes.values())}
    if describe and field.codes:
        properties = {"code": schema, "description": {"type": ["string", "null"]}}
        schema = {"type": "object", "properties": properties, "required": ["code"], "additionalProperties": False}
    return {"title": field.title, "description": field.table.reference, **schema}
