"""Measured data: the TABLE field of a request, and the reading of the files that it names."""

from stanchion.tables.columns.wanted import Column, Form
from stanchion.tables.measured.field import Measurements
from stanchion.tables.table import Columns, Table
from stanchion.tables.typed.spreadsheet import Spreadsheet, TypedTable

__all__ = ["Column", "Columns", "Form", "Measurements", "Spreadsheet", "Table", "TypedTable"]
