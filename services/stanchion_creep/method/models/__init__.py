"""The six models of creep and shrinkage."""

from stanchion_creep.method.models.aci209 import Aci209
from stanchion_creep.method.models.b3 import B3
from stanchion_creep.method.models.base import Model
from stanchion_creep.method.models.en1992 import En1992
from stanchion_creep.method.models.gl2000 import Gl2000
from stanchion_creep.method.models.model_codes import Mc90, Mc2010

MODELS: dict[str, type[Model]] = {model.name: model for model in (En1992, Mc90, Mc2010, Aci209, Gl2000, B3)}

__all__ = ["MODELS", "Model"]

TITLES = {"en1992": "EN 1992-1-1", "mc90": "Model Code 1990", "mc2010": "Model Code 2010", "aci209": "ACI 209"}
TITLES |= {"gl2000": "GL2000", "b3": "B3"}
