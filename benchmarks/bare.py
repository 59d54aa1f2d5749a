"""The least that a service could do: read a JSON request and insert it as durably as Stanchion stores a job."""

import os
import secrets
import sqlite3
import threading

from flask import Flask, request

app = Flask(__name__)

_lock = threading.Lock()
_database = sqlite3.connect(os.environ["BARE_DATABASE"], timeout=15, isolation_level=None, check_same_thread=False)
_database.execute("PRAGMA synchronous=FULL")


@app.post("/v1/columns/check")
def insert() -> dict[str, str]:
    request.get_json(force=True)
    row = secrets.token_hex(16), request.get_data(as_text=True)
    with _lock:
        _database.execute("INSERT INTO jobs VALUES (?, ?)", row)
    return {"id": row[0]}
