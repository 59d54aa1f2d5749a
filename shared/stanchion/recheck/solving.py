"""Solves one stored request again, by the same path as a new job."""

import logging
from dataclasses import replace

from stanchion import registry, running
from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed, InvalidInput, UnknownCalculation
from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.uploads.team_files import TeamFiles
from stanchion.recheck.comparison import Summary, difference
from stanchion.recheck.findings import ERROR, NOT_RUN, Finding
from stanchion.recheck.stored import StoredResult
from stanchion.settings import Settings

logger = logging.getLogger(__name__)


def recheck(stored: StoredResult, database: Database, settings: Settings, progress: Progress) -> Finding | None:
    """Returns None if today's result agrees with the stored one. The `settings` say where the uploads are."""
    name = stored.job["calculation"]
    files = TeamFiles(database, settings, stored.team_id, records_use=False)
    try:
        calculation = registry.find(name)
        prepared = running.prepare(calculation, stored.request, files.locate)
        result, _ = running.solved(prepared, progress)
        today = Summary.of(result, calculation)
    except UnknownCalculation:
        return _unsolved(stored, NOT_RUN, f"The calculation {name} is not installed.")
    except InvalidInput as error:
        return _unsolved(stored, NOT_RUN, f"The request cannot be run again. {' '.join(str(error).splitlines())}")
    except CalculationFailed as error:
        return _unsolved(stored, ERROR, f"The calculation gives no result today. {error}")
    except Unavailable:
        raise
    except Exception:
        logger.exception("Job %s could not be solved again", stored.job["id"])
        return _unsolved(stored, NOT_RUN, "A fault in Stanchion stopped the calculation. Standard error has it.")
    if (note := difference(stored.summary, today, calculation.answers)) is None:
        return None
    for check in result["checks"]:
        if check["id"] == today.governing:
            note += f" Today this check governs: {check['title']}. {check['reason'] or ''}"
    return _finding(stored, today, note.rstrip())


def _unsolved(stored: StoredResult, verdict: str, note: str) -> Finding:
    return _finding(stored, Summary(verdict, None, None, {}), note)


def _finding(stored: StoredResult, today: Summary, note: str) -> Finding:
    """A finding keeps no values, since there may be very many findings."""
    return Finding(
        job_id=stored.job["id"],
        case=stored.case,
        label=stored.label,
        team=stored.team,
        calculation=stored.job["calculation"],
        created_at=stored.job["created_at"],
        version=stored.job["version"],
        stored=replace(stored.summary, values={}),
        today=replace(today, values={}),
        note=note,
    )
