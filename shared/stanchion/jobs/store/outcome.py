"""How a run ended, in the form that is stored. Quick jobs and queued ones both end through `outcome_of`."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import orjson

from stanchion.answers import Problem
from stanchion.batches.chunk import Chunk
from stanchion.errors import CalculationFailed, InvalidInput, UnknownCalculation, problem
from stanchion.jobs.database import Unavailable
from stanchion.working import Working

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """`result` and `error` are JSON. `invalid` is a fault of the input that showed only as it was solved."""

    status: str
    verdict: str | None = None
    utilisation: float | None = None
    result: bytes | None = None
    error: bytes | None = None
    invalid: InvalidInput | None = None
    chunk: Chunk | None = None

    @classmethod
    def of(cls, result: dict[str, Any]) -> "Outcome":
        return cls("succeeded", result["verdict"], result["utilisation"], orjson.dumps(result))

    @classmethod
    def of_run(cls, result: dict[str, Any], working: Working) -> "Outcome":
        return cls.of(result | {"working": working.as_list()})

    @property
    def size(self) -> int:
        """The number of bytes that it takes in the database."""
        return len(self.result or b"") + len(self.error or b"") + (self.chunk.size if self.chunk else 0)

    def texts(self) -> tuple[str | None, str | None]:
        """Gives `result` and `error` as text."""
        return self.result.decode() if self.result else None, self.error.decode() if self.error else None

    @classmethod
    def failure(cls, why: Problem) -> "Outcome":
        return cls("failed", error=orjson.dumps(why))


def outcome_of(run: Callable[[], Outcome], job_id: str) -> Outcome:
    """Run a calculation. An unexpected error fails the job, and only the log has its details."""
    try:
        return run()
    except InvalidInput as error:
        return replace(Outcome.failure(error.problem), invalid=error)
    except CalculationFailed as error:
        return Outcome.failure(error.problem)
    except Unavailable:
        raise
    except UnknownCalculation as error:
        return Outcome.failure(problem(500, "Calculation failed", f"The worker has another version. {error}"))
    except MemoryError:
        return Outcome.failure(problem(500, "Memory limit", "The job asked for more memory than the machine has."))
    except Exception:
        logger.exception("Job %s failed", job_id)
        detail = f"A fault in Stanchion stopped this calculation. The server's log has it under job {job_id}."
        return Outcome.failure(problem(500, "Internal error", detail))
