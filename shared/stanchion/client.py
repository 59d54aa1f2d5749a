"""A client for a Stanchion server."""

import json
import os
import random
import time
import uuid
from collections.abc import Callable, Iterator
from io import BufferedReader
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote, urlencode

from stanchion.errors import PROBLEM_TYPE, InvalidInput, ServerError, UnknownCalculation
from stanchion.uploads import with_paths

Job = dict[str, Any]

_PASSING_STATUSES = (408, 429, 502, 503, 504)
_NO_ANSWER = (0, b"", 0)
_SECONDS_FOR_A_DOCUMENT = 900
_SECONDS_FOR_A_PLACE = 3600
_NO_PLACE = f"{PROBLEM_TYPE}too-many-requests-in-flight".encode()
_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 3
_LARGE_FILE_BYTES = 2**20
_CHEAP_PATH = "/v1/files?limit=1"


class Client:
    """Talks to the server at `url` as the team that `key` belongs to. Jobs are dicts, as the server sends them.

    A request that meets a lost connection or a busy server is sent again for up to `retry_seconds`. A submission
    carries an idempotency key, so that never makes a second job. While the team has its limit of requests in flight,
    a request waits for up to an hour besides. Refusals raise `InvalidInput`, `UnknownCalculation` or `ServerError`.
    """

    def __init__(self, url: str, key: str, *, retry_seconds: float = 30) -> None:
        import urllib3

        if not url.lower().startswith(("http://", "https://")):
            raise ServerError(f"The server's address must start with http:// or https://, not {url!r}.")
        key = key.strip()
        if not (key.isascii() and key.isprintable()):
            raise ServerError("The key contains characters that are not printable ASCII.")
        self._url = url.rstrip("/")
        self._headers = {"Authorization": f"Bearer {key}", "Accept-Encoding": "gzip"}
        self._retry_seconds = retry_seconds
        self._http = urllib3.PoolManager(retries=False, maxsize=16, blocksize=2**18)

    def run(
        self,
        name: str,
        request: dict[str, Any],
        *,
        timeout: float | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Job:
        """Submit a calculation and return its ended job: look at `status`, then at `result` or `error`."""
        job = self.submit(name, request)
        return job if _has_ended(job) else self.wait(job["id"], timeout=timeout, progress=progress)

    def submit(
        self, name: str, request: dict[str, Any], *, queue: bool = False, idempotency_key: str | None = None
    ) -> Job:
        """Submit a calculation and return its job at once. A long job, or any job with `queue`, may still be open."""
        request = with_paths(request, lambda path: {"file": self.upload(path)})
        headers = {"Content-Type": "application/json", "Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        if queue:
            headers["Prefer"] = "respond-async"
        try:
            return self._call("POST", f"/v1/{quote(name)}", headers, json.dumps(request, default=_to_json).encode())
        except ServerError as error:
            if error.status == 404:
                raise UnknownCalculation(str(error)) from None
            raise

    def upload(self, path: str | os.PathLike[str]) -> str:
        """Store a file and return its id. `run` and `submit` do this for each `{"path": ...}` of a request."""
        source = Path(path).expanduser()
        with source.open("rb") as file:
            headers = {"Content-Type": "application/octet-stream", "Content-Length": str(source.stat().st_size)}
            name = urlencode({"name": source.name.encode(errors="replace")})
            return str(self._call("POST", f"/v1/files?{name}", headers, file)["id"])

    def wait(
        self, job_id: str, *, timeout: float | None = None, progress: Callable[[float], None] | None = None
    ) -> Job:
        """Return the job once it has ended. After `timeout` seconds raise `TimeoutError`; the job goes on."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            asked = time.monotonic()
            hold = 0 if progress else int(max(0, min(20, deadline - asked)))
            prefer = {"Prefer": f"wait={hold}, return=minimal"}
            place_seconds = min(deadline - asked, _SECONDS_FOR_A_PLACE)
            status, body = self._send("GET", _job_path(job_id), prefer, place_seconds=place_seconds)
            if _has_no_place(status, body) and time.monotonic() >= deadline:
                raise TimeoutError(f"The team's other requests kept job {job_id} from being read for {timeout:g} s.")
            job = self._read(status, body)
            if progress:
                progress(job["progress"])
            if _has_ended(job):
                return self.job(job_id)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {job_id} is still {job['status']} after {timeout:g} s.")
            time.sleep(max(0, asked + 0.2 - time.monotonic()))

    def job(self, job_id: str) -> Job:
        """Return the job as it is now."""
        return self._call("GET", _job_path(job_id))

    def jobs(self, **filters: str) -> Iterator[Job]:
        """The team's jobs, newest first, without input and result. Filters are those of `GET /v1/jobs`."""
        return self._pages("/v1/jobs", "jobs", filters)

    def cases(self, job_id: str, **filters: str) -> Iterator[dict[str, Any]]:
        """A batch's cases in order, each with its whole result. Filters are those of `GET /v1/jobs/<id>/cases`."""
        return self._pages(_job_path(job_id) + "/cases", "cases", filters)

    def download(self, job_id: str, name: str) -> bytes:
        """A document of a job, such as `report.pdf`, `results.xlsx` or `figures/section.svg`."""
        status, body = self._send("GET", f"{_job_path(job_id)}/{quote(name)}", read_seconds=_SECONDS_FOR_A_DOCUMENT)
        if status != 200:
            self._read(status, body)
        return body

    def cancel(self, job_id: str) -> Job:
        """Cancel the job, unless it has ended, and return it."""
        return self._call("POST", _job_path(job_id) + "/cancel")

    def delete(self, job_id: str) -> None:
        """Remove a job that has ended."""
        self._call("DELETE", _job_path(job_id))

    def _pages(self, path: str, key: str, filters: dict[str, str]) -> Iterator[Job]:
        while True:
            page = self._call("GET", f"{path}?{urlencode(filters)}")
            yield from page[key]
            if page["next_cursor"] is None:
                return
            filters["cursor"] = page["next_cursor"]

    def _call(
        self, method: str, path: str, headers: dict[str, str] | None = None, body: bytes | BinaryIO | None = None
    ) -> Job:
        status, content = self._send(method, path, headers, body)
        return {} if status == 204 else self._read(status, content)

    def _send(
        self,
        method: str,
        path: str,
        headers: dict[str, str] | None = None,
        body: bytes | BinaryIO | None = None,
        read_seconds: float = 90,
        place_seconds: float = _SECONDS_FOR_A_PLACE,
    ) -> tuple[int, bytes]:
        """Returns the last answer's status and body. It waits `place_seconds` for one of the team's places."""
        from urllib3.exceptions import HTTPError, LocationValueError, SSLError

        is_large_file = isinstance(body, BufferedReader) and os.fstat(body.fileno()).st_size > _LARGE_FILE_BYTES
        place_deadline = time.monotonic() + place_seconds
        deadline = time.monotonic() + self._retry_seconds
        pause = _FIRST_PAUSE_SECONDS
        may_have_arrived = False
        while True:
            failure = None
            try:
                status, content, retry_after = self._send_once(method, path, headers, body, read_seconds)
            except HTTPError as error:
                failure = error
                status, content, retry_after = _NO_ANSWER
            if method == "DELETE" and may_have_arrived and status == 404:
                return 204, b""
            if _has_no_place(status, content):
                seconds_left = place_deadline - time.monotonic()
                if seconds_left <= 0:
                    return status, content
                # The random part keeps requests that were refused together from coming back together.
                time.sleep(min(retry_after + random.random(), seconds_left))
                if is_large_file:  # A small request does the waiting, so that the file is not sent in vain.
                    self._send("GET", _CHEAP_PATH, place_seconds=seconds_left)
                deadline = time.monotonic() + self._retry_seconds
                continue
            if is_large_file and not may_have_arrived:  # The first try alone may have outlasted `retry_seconds`.
                deadline = time.monotonic() + self._retry_seconds
            pause = max(pause, retry_after)
            is_last_try = time.monotonic() + pause > deadline
            if failure and (is_last_try or isinstance(failure, LocationValueError | SSLError)):
                raise ServerError(f"Cannot reach {self._url}: {failure.__cause__ or failure}") from failure
            if not failure and (is_last_try or status not in _PASSING_STATUSES):
                return status, content
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
            may_have_arrived = True

    def _send_once(
        self, method: str, path: str, headers: dict[str, str] | None, body: bytes | BinaryIO | None, read_seconds: float
    ) -> tuple[int, bytes, int]:
        """Returns the answer's status, its body, and the seconds of its `Retry-After`."""
        from urllib3 import Timeout

        if body is not None and not isinstance(body, bytes):
            body.seek(0)
        answer = self._http.request(
            method,
            self._url + path,
            body=body,
            headers=self._headers | (headers or {}),
            redirect=False,
            timeout=Timeout(connect=5, read=read_seconds),
        )
        retry_after = answer.headers.get("Retry-After", "")
        return answer.status, answer.data, int(retry_after) if retry_after.isdecimal() else 0

    def _read(self, status: int, body: bytes) -> Job:
        try:
            content = json.loads(body)
        except ValueError:
            content = None
        if not isinstance(content, dict):
            raise ServerError(f"{self._url} answered {status}, but not as a Stanchion server does.", status)
        if status == 422 and "errors" in content:
            raise InvalidInput(content["errors"])
        if status >= 300:
            raise ServerError(content.get("detail") or f"{self._url} answered {status}.", status)
        return content


def _has_no_place(status: int, body: bytes) -> bool:
    """Says whether an answer is the refusal of a team that has its limit of requests in flight."""
    return status == 429 and _NO_PLACE in body


def _has_ended(job: Job) -> bool:
    return job["status"] not in ("queued", "running")


def _job_path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"


def _to_json(value: Any) -> Any:
    """NumPy's numbers and arrays, without importing NumPy."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"A request cannot hold a {type(value).__name__}.")
