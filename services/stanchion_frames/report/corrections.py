"""The faults that gave wrong results in earlier versions of the frame calculations."""

from functools import partial

from stanchion.calculation import Correction
from stanchion.file_corrections import OF_RECORD_FILES

_corrected = partial(Correction, version="0.3.0")

_DIRECTIONS = _corrected(
    inputs="Frames that left the sway or a member's bow to its default.",
    fault="The bows and the sway had fixed directions, which could strengthen the frame. They take the unfavourable "
    "direction instead.",
    direction="unsafe",
)
_MISSING_BOWS = _corrected(
    inputs="Frames with horizontal members, or with a bar that is cut into several members, that left the bows to "
    "their default.",
    fault="A horizontal member had no bow, and each piece of a cut bar had only a small bow of its own. Buckling loads "
    "were too high, and periods and displacements differ slightly.",
    direction="unsafe",
)
_SLACK_BRACES = _corrected(
    inputs="Frames with slender braces in compression, whose load factor ended at the limit of displacement.",
    fault="The deflection of a buckled brace was taken for the collapse of the frame.",
    direction="conservative",
)
_SECTION_CLASS = _corrected(
    inputs="Frames with members of class 2, 3 or 4, with shear links, or with members that stretch by over 5 %.",
    fault="Every section was given its full plastic resistance and unlimited ductility.",
    direction="unsafe",
)
_SHEAR = _corrected(
    inputs="Frames with members under high shear or torsion.",
    fault="Shear and torsion were not checked, nor was their effect on bending. This check can also govern the "
    "utilisation of a frame that passes.",
    direction="unsafe",
)
_SIDEWAYS = _corrected(
    inputs="3D frames with members that are bent about their major axis.",
    fault="Lateral-torsional buckling was not checked. Give L_LT_m for a member that a floor or purlins hold.",
    direction="unsafe",
)
_ELASTIC = _corrected(
    inputs="Frames with any elastic section.",
    fault="The frame could pass, though an elastic section has no strength to check. Such a verdict is incomplete.",
    direction="unsafe",
)
_BIFURCATION = _corrected(
    inputs="Results with the warning bifurcation.",
    fault="The frame could pass with the strength of a perfect shape. Such a verdict is incomplete.",
    direction="unsafe",
)
_CONSTANT_LOADS = _corrected(
    inputs="Requests with constant loads and a gamma_M over 1.",
    fault="The partial factor was not applied to the resistance that the constant loads use.",
    direction="unsafe",
)
_BUCKLING_CURVES = _corrected(
    inputs="Frames that fail by buckling, above all with hollow or welded sections, with steel over S235, or with a "
    "stated bow or sway near 0.",
    fault="The frame could pass with more load than the buckling curves of EN 1993-1-1 allow. Such a verdict is "
    "incomplete. Give hot_finished for a hollow section that is not cold-formed.",
    direction="unsafe",
)
_SMALL_FACTOR = _corrected(
    inputs="Requests with a gamma_M under 1.",
    fault="The frame could pass though it collapsed under the given loads. Such a verdict is incomplete.",
    direction="unsafe",
)
_GRAVITY = _corrected(
    inputs="Frames whose downward loads are less than the weight of their masses.",
    fault="The frame could pass without the P-Δ effect of that weight. If it matters, the verdict is incomplete.",
    direction="unsafe",
)
_ONE_PUSH = _corrected(
    inputs="Pushovers of a model with a spectrum that left the pattern or the direction to its default.",
    fault="Only one push was checked. The opposite direction or the uniform pattern can be worse.",
    direction="unsafe",
)
_HELD_MASS = _corrected(
    inputs="Pushovers with the warning held_mass.",
    fault="The force on a restrained mass counted as strength of the frame. Such a verdict is incomplete.",
    direction="unsafe",
)
_COLUMN_DRIFT = _corrected(
    inputs="Time histories with a drift limit.",
    fault="Only each storey's mean drift along the shaking was checked. A short column, or a column at the edge of a "
    "floor that turns, drifts by more.",
    direction="unsafe",
)
_DOUBTFUL_RUN = _corrected(
    inputs="Time histories with a drift limit whose step was too long, or whose run ended before the largest response.",
    fault="The frame could pass on a drift that was too small. Such a verdict is incomplete.",
    direction="unsafe",
)
_AT2_VALUES = _corrected(
    inputs="AT2 files whose header states a unit such as in/s² or g/10, or that are cut off within their last number.",
    fault="The values were taken to be in g, and the remains of the last number were taken for a value. Such a file is "
    "now converted or refused.",
    direction="either",
)
_VERTICAL_RECORD = _corrected(
    inputs="Time histories with a drift limit whose AT2 file or table holds a vertical component.",
    fault="The record was applied horizontally, and the frame could pass on it. Such a verdict is incomplete.",
    direction="unsafe",
)

MODAL = (_DIRECTIONS, _MISSING_BOWS)
SURFACE = (*MODAL, _SECTION_CLASS, _SHEAR, _SIDEWAYS)
STATIC = (*SURFACE, _SLACK_BRACES, _ELASTIC, _BIFURCATION, _CONSTANT_LOADS, _BUCKLING_CURVES, _SMALL_FACTOR)
PUSHOVER = (*SURFACE, _ELASTIC, _BIFURCATION, _GRAVITY, _ONE_PUSH, _HELD_MASS, *OF_RECORD_FILES)
HISTORY = (*SURFACE, _ELASTIC, _BIFURCATION, _GRAVITY, _COLUMN_DRIFT, _DOUBTFUL_RUN, _AT2_VALUES, _VERTICAL_RECORD)
SPECTRUM = (_AT2_VALUES,)
