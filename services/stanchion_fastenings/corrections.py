"""The faults that gave wrong results for the repeated load and the approval in earlier versions."""

from stanchion.calculation import Correction

OF_REPEATED_LOAD = (
    Correction(
        version="0.3.0",
        inputs="A repeated-load log with long gaps, a late start, or a clock that disagrees with its counter.",
        fault="A logged cycle stood for any number of others, so cycles that were never applied could count.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A repeated load above its tolerance, at another angle or below the category's load.",
        fault="Such a test could pass, although it is not the test that the category requires.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A repeated load with fewer required cycles than usual, or with an eased force, tolerance or range.",
        fault="It could pass, although it is not the test of the standard.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A repeated-load log whose frequency changes during the test.",
        fault="The frequency was the median of the logged rows, so a densely logged start hid the rest of the test.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="A repeated-load log with a dead, clipped, blank or noisy channel, a spike or an overflow marker.",
        fault="The readings were trusted, so the load or the temperature could pass without evidence.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A repeated-load log with displacements in cycles 900 to 1000.",
        fault="The first displacements were read before the assembly had bedded in.",
        direction="either",
    ),
)

OF_APPROVAL = (
    Correction(
        version="0.3.0",
        inputs="An approval with a requirement, a load or a range that is eased below the category's.",
        fault="It could pass with a warning, and its report claimed that the standard was met.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="An approval that does not show the repeated load's force, angle, position, frequency or temperature.",
        fault="Its report claimed that the standard was met, although those conditions were not checked.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="An approval whose dynamic stiffness disagrees with a stated one, or is well below the static one.",
        fault="The lower value could select too low a repeated load.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="An approval with the stiffness of a pad, with the machine's own travel, or with other forces after "
        "than before.",
        fault="The change of stiffness could pass, although it was not that of the assembly.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="An approval with the same readings in two tests, or with a given value that no fastening can have.",
        fault="It could pass on evidence that was used twice or given in a wrong unit.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="An approval with a damaged insert and with pull_out_required set to false.",
        fault="It could pass with a warning.",
        direction="unsafe",
    ),
)
