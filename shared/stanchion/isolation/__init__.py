"""Keeps heavy work out of a web process. docs/isolation.md describes the design.

`light` and `overrun` notice that work is too heavy for where it runs. `pool` runs it in another process under limits,
and `cache` keeps what was made there. Nothing in this package knows of Flask or SQL.
"""
