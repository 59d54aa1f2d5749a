"""Measured data: the TABLE field of a request, and the reading of the files that it names."""

from stanchion.tables.field import Measurements
from stanchion.tables.matching import Column, Form
from stanchion.tables.table import Columns, Table

__all__ = ["Column", "Columns", "Form", "Measurements", "Table"]
