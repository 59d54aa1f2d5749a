"""The faults that gave wrong results in earlier versions. A stored job's page and the upgrade notes show them."""

from functools import partial

from stanchion.calculation import Correction

_corrected = partial(Correction, version="0.3.0", direction="unsafe")

OF_RELIABILITY = (
    _corrected(
        inputs="The wall has strip or line loads.",
        fault="The loads pressed by elasticity alone. That gave too little thrust for a load near the wall, and too "
        "much for a wide strip. They act by trial wedges, which at_rest and mean add as further load cases.",
        direction="either",
    ),
    _corrected(
        inputs="The fill slopes, and soil behind the wall or its key is under water or is lighter than the top layer.",
        fault="The thrust came from the overburden at the wall, which misses part of the weight of the slope. With "
        "high water under a steep slope it could be over 20 % too low.",
    ),
    _corrected(
        inputs="The fill carries two or more variable loads, counting the surcharge.",
        fault="The variable loads came and went together, so one could hide the harm that another does alone.",
    ),
    _corrected(
        inputs="The backfill has cohesion, the method is rankine or coulomb, and tension is not counted.",
        fault="Cohesion could remove all of the earth pressure, although clay cracks and softens. The wall must also "
        "carry a least pressure of pressure.K_min times the vertical stress.",
    ),
    _corrected(
        inputs="The method is at_rest or mean, the top layer has cohesion, and the crack is filled with water.",
        fault="The water in the crack was ignored. Further load cases take it, with the active pressure.",
    ),
    _corrected(
        inputs="The fill slopes, and the wall has no heel or a heel shorter than a tenth of its height.",
        fault="The thrust on a vertical plane was inclined like the slope, even where the wall's back cannot give "
        "that much friction.",
    ),
    _corrected(
        inputs="The given front.excavation_m is larger than front.depth_m.",
        fault="A wall could pass although the excavation undermines its base. Such a wall is out of scope.",
    ),
    _corrected(
        inputs="The wall has a key, and the default excavation reached below the base.",
        fault="The default excavation took away soil in front of the key. It ends at the underside of the base.",
        direction="conservative",
    ),
    _corrected(
        inputs="The request has both front.passive and foundation.cu_kPa.",
        fault="Undrained sliding counted the drained passive resistance, even where the undrained one is smaller.",
    ),
    _corrected(
        inputs="Tension in the fill is counted, or crest forces push the wall into the fill.",
        fault="The result had only a warning, although the wall may be unsafe. It is incomplete.",
    ),
    _corrected(
        inputs="The wall is a gravity wall.",
        fault="The joints of the unreinforced stem were not checked. A stem that tips over or slides on a joint could "
        "pass, and a width could be chosen for it.",
    ),
)

OF_SIZE = (
    *OF_RELIABILITY,
    _corrected(
        inputs="The slope and the seismic angle together exceed the design friction angle of a backfill layer.",
        fault="The wall could pass with a warning, although the fill itself slides. The earthquake is out of scope.",
    ),
    _corrected(
        inputs="The request has an earthquake, and the seismic bearing check has little margin.",
        fault="The inertia of the soil under the base was left out, with only a warning. A wall that fails with that "
        "inertia is incomplete, and its width is not chosen.",
    ),
)

OF_CHECK = (
    *OF_SIZE,
    _corrected(
        inputs="The stem, the toe or the heel bends both ways, or its largest force is not at its root.",
        fault="Member forces were given only at the root, and mostly with one sign. The span moment of a propped stem "
        "was missed.",
    ),
    _corrected(
        inputs="A slip circle is checked, and the fill has cohesion at the top or there are variable loads.",
        fault="The circle ignored the tension crack and the water in it. It also counted variable loads that help.",
    ),
    _corrected(
        inputs="A slip circle is checked, and the request has an earthquake, or both overall and circle.",
        fault="No circle was checked in the earthquake. A given circle replaced the search that overall asked for.",
    ),
    _corrected(
        inputs="A slip circle is checked under a slope, and the foundation has cu_kPa.",
        fault="The wall could pass with a warning, although deeper circles are worse. The result is incomplete.",
    ),
)
