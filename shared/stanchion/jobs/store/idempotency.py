"""Recognises a request that has been sent before with the same Idempotency-Key."""

import hashlib
from typing import Any

import orjson

from stanchion.batches import SUFFIX
from stanchion.batches.spool import as_json, filled, with_gaps
from stanchion.documents import Document
from stanchion.errors import InvalidInput
from stanchion.jobs.store.team_jobs import TeamJobs


def first_job_id(jobs: TeamJobs, key: str | None, name: str, document: Document) -> str | None:
    """Finds the job that this request made earlier, or gives None. `name` ends in `/batch` for a batch.

    The request is not validated, so it is recognised even if its files have been removed since.
    """
    if key is None or (first := jobs.with_key(key)) is None:
        return None
    if document.faults or not isinstance(document.value, dict):
        return None
    job_id, stored_digest = first
    try:
        sent = as_json(document.value, is_parsed=True)
    except InvalidInput:
        return None
    return job_id if digest_of(name, sent) == stored_digest else None


def digest_of(name: str, sent: dict[str, Any]) -> str:
    """Gives the same digest for the same JSON, however it is spaced, ordered or encoded.

    Only the order of a sweep's paths counts, since it orders the cases. Digests are stored, so this cannot change.
    """
    request = _one_kind_of_number(sent)
    named = [name, request]
    if name.endswith(SUFFIX) and isinstance(request.get("sweep"), dict):
        named += request["sweep"]
    text, lists = with_gaps(named, orjson.OPT_SORT_KEYS)
    digest = hashlib.sha256()
    for piece in filled(text, (map(_in_one_form, found.blocks()) for found in lists)):
        digest.update(piece)
    return digest.hexdigest()


def _in_one_form(block: bytes) -> bytes:
    return orjson.dumps(_one_kind_of_number(orjson.loads(block)), option=orjson.OPT_SORT_KEYS)


def _one_kind_of_number(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _one_kind_of_number(item) for key, item in node.items()}
    if isinstance(node, list):
        return list(map(_one_kind_of_number, node))
    return int(node) if isinstance(node, float) and node.is_integer() and abs(node) < 2**63 else node
