"""A request as a command or a program that sends it."""

import json
import pprint
import shlex
from typing import Any

from flask import request

from stanchion.web.workbench.cookies import is_secure

LONGEST = 200_000
"""In characters. A longer request is better read from its job."""


def snippets(name: str, body: Any) -> dict[str, str]:
    """The request as a curl command and a Python program, without the key. There are none if it is too long."""
    if len(json.dumps(body)) > LONGEST:
        return {}
    url = f"{'https' if is_secure() else 'http'}://{request.host}"
    spread = json.dumps(body, indent=2, ensure_ascii=False)
    text = spread if spread.count("\n") < 200 else json.dumps(body, ensure_ascii=False)
    curl = [
        f"curl {shlex.quote(f'{url}/v1/{name}')} \\",
        '  -H "Authorization: Bearer $STANCHION_API_KEY" -H "Prefer: wait=60" \\',
        "  --data-binary @- <<'END'",  # no line of JSON can be the bare word
        text,
        "END",
    ]
    python = [
        "import os",
        "import stanchion",
        "",
        f"request = {pprint.pformat(body, width=100, compact=True, sort_dicts=False)}",
        f'client = stanchion.Client({url!r}, os.environ["STANCHION_API_KEY"])',
        f"job = client.run({name!r}, request)",
        'print(job["status"], job["verdict"], job["utilisation"])',
    ]
    return {"curl": "\n".join(curl) + "\n", "Python": "\n".join(python) + "\n"}
