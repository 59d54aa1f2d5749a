"""An S3 server on loopback: moto's, in a thread of the test's own process."""

import secrets
import threading

from moto.moto_server.werkzeug_app import create_backend_app
from werkzeug.serving import WSGIRequestHandler, make_server

from stanchion.jobs.uploads.bucket import new_client
from stanchion.settings import BucketSettings


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class ObjectStore:
    """It keeps its objects when it is stopped and started again.

    `requests` lists the method and path of each request. `before[method]` is called once, before the next request
    of that method is served. If it returns a status and headers, they are the answer.
    """

    def __init__(self):
        self.port = 0
        self.requests = []
        self.before = {}
        self._app = create_backend_app("s3")
        self.start()
        self.url = f"http://127.0.0.1:{self.port}"
        self.client = new_client(self._settings("any"), seconds=30, attempts=1)

    def start(self):
        self._server = make_server("127.0.0.1", self.port, self._serve, threaded=True, request_handler=_Quiet)
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def new_bucket(self):
        settings = self._settings(f"test-{secrets.token_hex(6)}")
        self.client.create_bucket(Bucket=settings.name)
        return settings

    def keys(self, bucket):
        return [found["Key"] for found in self.client.list_objects_v2(Bucket=bucket.name).get("Contents", ())]

    def _settings(self, name):
        return BucketSettings(self.url, name, "the-access-key", "the-secret-of-the-tests", prefix="office/")

    def _serve(self, environ, start_response):
        self.requests.append((environ["REQUEST_METHOD"], environ["PATH_INFO"]))
        if (hook := self.before.pop(environ["REQUEST_METHOD"], None)) and (answer := hook()):
            start_response(*answer)
            return [b""]
        return self._app(environ, start_response)


def environment(bucket):
    """The variables that give these settings."""
    return {
        "STANCHION_S3_ENDPOINT": bucket.endpoint,
        "STANCHION_S3_BUCKET": bucket.name,
        "STANCHION_S3_ACCESS_KEY_ID": bucket.access_key_id,
        "STANCHION_S3_SECRET_ACCESS_KEY": bucket.secret_access_key,
        "STANCHION_S3_PREFIX": bucket.prefix,
    }
