"""The categories of fastening and the kinds of track in EN 13481, with the test loads that go with them.

Only the scopes of parts 3, 4, 5 and 7 were available.
"""

from typing import NamedTuple

from stanchion.schema import Choice, Data

STIFF_KN_MM = 200
"""From this dynamic stiffness on, an assembly takes the higher repeated load."""

CONCRETE = "concrete_sleepers"
WOOD = "wood_sleepers"


class Category(NamedTuple):
    """The axle load in kN, radius in m and speed in km/h are after Vilotijević et al. (2017).

    The loads in kN are recalled and not confirmed. `assembly` and `pad` hold F1 and F2. `P_max` holds the repeated
    loads for a dynamic stiffness under 200 kN/mm and from that on. `alpha` is in degrees and `X` in mm.
    """

    axle_load: float
    radius: float
    speed: float | None
    assembly: tuple[float, float]
    pad: tuple[float, float] | None = None
    P_max: tuple[float | None, float | None] = (None, None)
    alpha: float | None = None
    X: float | None = None

    def repeated_load(self, k_LF: float | None) -> float | None:
        """P_max in kN for this dynamic stiffness in kN/mm. An unknown stiffness takes the higher load."""
        soft, stiff = self.P_max
        return soft if k_LF is not None and k_LF < STIFF_KN_MM else stiff


CATEGORIES = {
    "A": Category(130.0, 40.0, 100.0, (1.0, 25.6)),
    "B": Category(180.0, 80.0, 140.0, (1.0, 34.4)),
    "C": Category(260.0, 150.0, 250.0, (1.0, 51.2), (18.0, 68.0), (75.0, 83.0), 33.0, 15.0),
    "D": Category(260.0, 400.0, None, (1.0, 51.2), (18.0, 68.0), (70.0, None), 26.0, 15.0),
    "E": Category(350.0, 150.0, 200.0, (1.0, 76.0), None, (100.0, 108.0), 40.0, 75.0),
}


def required_restraint(category: str | None, speed: float | None) -> float:
    """The least restraint in kN, EN 13481-2 5.2. Category D counts as high speed unless a speed in km/h is given."""
    return 9.0 if (category == "D" if speed is None else speed >= 250) else 7.0


class Track(NamedTuple):
    """A kind of track. `standard` has an edition only where that is known, and `categories` are those it covers."""

    title: str
    standard: str
    categories: str

    @property
    def is_concrete(self) -> bool:
        """Whether it is part 2, the only part whose loads, limits and clause numbers are known."""
        return self is TRACKS[CONCRETE]

    @property
    def lacking(self) -> str:
        """The end of the message for a load that has no default."""
        return f"for {self.title.lower()}. Take the value from {self.standard}"

    def clause(self, number: str = "") -> str:
        """The reference for a requirement that has this clause number in part 2. Other parts get no number."""
        return f"{self.standard} {number}" if number and self.is_concrete else self.standard


TRACKS = {
    CONCRETE: Track("Concrete sleepers", "EN 13481-2:2022", "ABCDE"),
    WOOD: Track("Wood or polymeric composite sleepers", "EN 13481-3", "ABCDE"),
    "steel_sleepers": Track("Steel sleepers", "EN 13481-4:2012", "ABCE"),
    "slab": Track("Slab track", "EN 13481-5", "ABCD"),
    "switches": Track("Switches and crossings", "EN 13481-7", "ABCDE"),
}


def track_field() -> Choice:
    """The request's field `track`."""
    return Choice(
        "Kind of track. It selects the part of EN 13481. Only concrete sleepers have default loads.",
        TRACKS,
        default=CONCRETE,
        titles={name: track.title for name, track in TRACKS.items()},
    )


def track_of(data: Data) -> Track:
    """The track of a request. One that an earlier version stored has no such field, and is for concrete sleepers."""
    return TRACKS[data.get("track", CONCRETE)]
