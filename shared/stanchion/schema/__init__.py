"""Strict, self-describing marshmallow schemas for requests.

A schema loads a request into plain data with every default filled in, or names all of its faults.
"""

from stanchion.schema.base import Data, Derived, Field, Loaded, Report, Schema, refuse, rule, suggest
from stanchion.schema.containers import Either, Group, Items, Tagged
from stanchion.schema.request import Request
from stanchion.schema.scalars import Choice, Count, Designation, Flag, Number, Text

__all__ = [
    "Choice",
    "Count",
    "Data",
    "Derived",
    "Designation",
    "Either",
    "Field",
    "Flag",
    "Group",
    "Items",
    "Loaded",
    "Number",
    "Report",
    "Request",
    "Schema",
    "Tagged",
    "Text",
    "refuse",
    "rule",
    "suggest",
]
