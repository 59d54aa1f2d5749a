"""The models of creep and shrinkage. A new model is a subclass of `Model` that is listed in `MODELS`."""

from stanchion_creep.method.models.aci import B3, Aci209, Gl2000
from stanchion_creep.method.models.base import Model
from stanchion_creep.method.models.en1992 import En1992
from stanchion_creep.method.models.model_codes import Mc90, Mc2010

MODELS: dict[str, type[Model]] = {model.name: model for model in (En1992, Mc90, Mc2010, Aci209, Gl2000, B3)}

__all__ = ["MODELS", "Model"]
