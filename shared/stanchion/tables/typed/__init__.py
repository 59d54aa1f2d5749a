"""Typed tables: those that people type, with a row for each thing and with numbers, words and gaps."""
