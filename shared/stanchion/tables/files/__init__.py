"""Reads files: text in any encoding, workbooks, and the formats that have a fixed layout."""
