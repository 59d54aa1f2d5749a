"""A wall on its site, with all that no partial factor changes: its outline, weights, water and overburden."""

from stanchion.arithmetic import Value, anywhere
from stanchion.working import Working
from stanchion_walls.method import actions, geometry, given
from stanchion_walls.method.given import GEOMETRY
from stanchion_walls.method.pressure import plane
from stanchion_walls.method.pressure.thrust import Thrust
from stanchion_walls.method.weights import Body
from stanchion_walls.request.inputs import Design


class Wall:
    """Computes a wall in `working`, which must have the lines of `given.state_design` and the width B.

    B may be an array, if the pressure acts on the real back for all of its widths or for none. The part of a stem above
    a joint is a wall too, and it `stands_on_joint`. `thrusts` keeps the thrusts that combinations can share.
    """

    def __init__(self, design: Design, working: Working[Value], *, stands_on_joint: bool = False) -> None:
        self.design = design
        self.site = site = design.site
        self.working = working
        self.stands_on_joint = stands_on_joint
        self.thrusts: dict[object, Thrust] = {}
        self.quakes = given.quakes(design.seismic, working)
        self.has_variable_loads = site.has_variable_loads
        self.has_heavy_slope = geometry.has_heavy_slope(site)

        self.outline = outline = geometry.outline(design.shape, working)
        working.compute("b_fill", "Width of the fill over the base", "B - x_crest", "m", GEOMETRY)
        self.ground_level = geometry.ground_level("y_g", "the end of the base", "B", site, working)
        has_real_back = anywhere(geometry.has_real_back(outline, site))

        working.section("Weights, with lever arms from the toe")
        self.body = Body(design, outline, has_real_back, working)
        working.section("Water")
        self.water = actions.water(working) if site.water_behind > 0 else None
        if site.crest:
            working.section("Forces on the crest")
            actions.crest_forces(site.crest, bool(self.quakes), working)
        working.section("Plane of the earth pressure")
        self.plane = plane.of_wall(outline, site, self.ground_level, has_real_back, working)
