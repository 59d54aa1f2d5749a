"""The frame of a pushover or a time history, with the bows that are tried for it."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.levels import Levels
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.solver.first_order import FirstOrder
from stanchion_frames.method.solver.mesh import Imperfection, Mesh, Sway, mesh_of
from stanchion_frames.method.solver.signs import Signs


def meshes_under_a_push(layout: Layout, heading: Array, finer: int = 1) -> list[Mesh]:
    """The frame with each set of bows that may be the unfavourable one, when its masses are pushed along `heading`."""
    model = layout.model
    bows = Bows(layout)
    first_order = FirstOrder(bows)
    levels = Levels.of(model)
    nodal = np.zeros((len(model.points), 6))
    nodal[levels.nodes, :2] = np.outer(levels.masses * levels.heights[levels.of_mass], heading)
    strains = first_order.pushed(Loads(nodal, np.zeros((len(model.members), 3))))
    return [mesh_of(bows, Imperfection(Sway(), signs), finer) for signs in Signs(first_order, strains).under_a_push()]


def mesh_at_rest(layout: Layout) -> Mesh:
    """The frame with bows that follow its deflection under its own loads."""
    bows = Bows(layout)
    first_order = FirstOrder(bows)
    return mesh_of(bows, Imperfection(Sway(), Signs(first_order, first_order.strains).following))
