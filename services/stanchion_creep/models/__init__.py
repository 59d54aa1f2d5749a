"""The six models of creep and shrinkage."""

from stanchion_creep.models.aci209 import Aci209
from stanchion_creep.models.b3 import B3
from stanchion_creep.models.base import Model
from stanchion_creep.models.en1992 import En1992
from stanchion_creep.models.gl2000 import Gl2000
from stanchion_creep.models.model_codes import Mc90, Mc2010

MODELS: dict[str, type[Model]] = {model.name: model for model in (En1992, Mc90, Mc2010, Aci209, Gl2000, B3)}

__all__ = ["MODELS", "Model"]
