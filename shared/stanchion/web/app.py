"""The Flask application of one service, or of several behind one port."""

from collections.abc import Iterable
from functools import cache

from flask import Flask, Response
from flask_swagger_ui import get_swaggerui_blueprint

from stanchion import registry
from stanchion.jobs.database import Database
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.teams.limits import Rates
from stanchion.settings import Settings
from stanchion.web import (
    batches,
    calculations,
    compression,
    documents,
    files,
    isolated,
    jobs,
    metrics,
    openapi,
    probes,
    request_log,
    workbench,
)
from stanchion.web.in_flight import Holding
from stanchion.web.responses import answer, answer_error
from stanchion.web.state import Stores, authenticate


def create_app(services: Iterable[str] = (), settings: Settings | None = None) -> Flask:
    """Serves the named services, or all that are installed."""
    settings = settings or Settings.from_environment()
    database = Database.open(settings)
    services = registry.services(services)
    app = Flask("stanchion", static_folder=None)
    app.url_map.strict_slashes = False
    app.url_map.merge_slashes = False
    app.extensions["stanchion"] = Stores(database, Broker(settings), Rates(database), settings, services)
    app.wsgi_app = Holding(app.wsgi_app)  # type: ignore[method-assign]
    isolated.set_up(app, services, settings)
    app.before_request(request_log.begin)
    app.before_request(authenticate)
    app.after_request(request_log.end)
    app.after_request(compression.compress)
    app.after_request(_mark_as_data)
    app.register_error_handler(Exception, answer_error)

    app.register_blueprint(calculations.blueprint(registry.calculations(services)))
    app.register_blueprint(jobs.blueprint)
    app.register_blueprint(batches.blueprint)
    app.register_blueprint(documents.blueprint, url_prefix="/v1/jobs")
    app.register_blueprint(files.blueprint)
    app.register_blueprint(probes.blueprint)
    app.register_blueprint(metrics.blueprint)

    document = cache(lambda: openapi.document(registry.calculations()))
    app.add_url_rule("/openapi.json", "openapi", lambda: answer(document()))
    viewer = {
        "app_name": "Stanchion API",
        "layout": "BaseLayout",
        "validatorUrl": None,  # the default calls a public service
        "oauth2RedirectUrl": "",  # the default copies the Host header into the page's script
    }
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", viewer))
    app.register_blueprint(workbench.blueprint())
    return app


def _mark_as_data(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    return response
