"""Tables in a request: the fields that take them, and the reading of the files that they name.

`files` reads a file's bytes, and `columns` finds the wanted columns by their headers and units. `measured` uses both
for the record of a testing machine, and `typed` for a table that a person types.
"""

from stanchion.tables.columns.wanted import Column, Form
from stanchion.tables.measured.field import Measurements
from stanchion.tables.table import Columns, Table
from stanchion.tables.typed.spreadsheet import Spreadsheet, TypedTable

__all__ = ["Column", "Columns", "Form", "Measurements", "Spreadsheet", "Table", "TypedTable"]
