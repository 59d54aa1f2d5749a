"""The top of a request: it turns faults into `InvalidInput`, and has a label."""

from typing import Any

from marshmallow import ValidationError

from stanchion.documents import MAX_FAULTS
from stanchion.errors import InvalidInput, fault_at
from stanchion.schema.base import Data, Schema, faults_of
from stanchion.schema.scalars import Text


class Validated(Schema):
    """The top of a request or of a query string."""

    def validated(self, value: Any) -> Data:
        """Gives the request with every default filled in. Raises `InvalidInput` with its faults."""
        try:
            return self.read(value)
        except ValidationError as error:
            faults = faults_of(error)
        errors = [fault_at(fault.path, str(fault.detail)) for fault in faults[:MAX_FAULTS]]
        if len(faults) > MAX_FAULTS:
            errors.append({"pointer": "", "detail": f"Only the first {MAX_FAULTS} faults are listed."})
        raise InvalidInput(errors)


class Request(Validated):
    label = Text("Free text that names this job, such as a member's mark.", default=None)
