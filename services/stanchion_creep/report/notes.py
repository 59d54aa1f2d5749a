"""What a creep result says in words, and the lines of its working that every calculation has."""

from stanchion.engineering.standards import EC2
from stanchion.working import Working
from stanchion_creep.method.checks import MAX_ERROR_ESTIMATE, SHEAR_ALLOWANCE
from stanchion_creep.method.models import MODELS, Model
from stanchion_creep.report import unused_fields as unused
from stanchion_creep.request.inputs import Beam, Study


def not_checked(beam: Beam) -> list[str]:
    """What a beam's verdict does not cover."""
    found = [
        "The ultimate resistance and the buckling of the beam, the slab and the shear connection.",
        "The stress in the bars, crack widths and the effects of temperature.",
        "Loads that the request does not list. The beam's own weight and variable loads are not added.",
    ]
    if beam.deflection_limit_ratio is None:
        found.append("The deflection, because deflection_limit_ratio is not given.")
    if not beam.shrinkage:
        found.append("The effects of shrinkage, because shrinkage is false.")
    return found


def assumptions(study: Study) -> list[str]:
    concrete = study.concrete
    found = [
        "Creep is linear in stress, at about 20 °C and a steady humidity.",
        "The models were compared with published values and open implementations, not with their source texts.",
    ]
    mix = {"slump": concrete.slump, "fines": concrete.fines, "air": concrete.air, "cement": concrete.cement_content}
    if "aci209" in study.models and (absent := [name for name, value in mix.items() if value is None]):
        found.append(f"aci209 takes its factors for {', '.join(absent)} as 1, since these were not given.")
    if not concrete.is_ageing and study.models != ("b3",):
        found.append("The modulus has its 28-day value at every age, so concrete that is loaded earlier is too stiff.")
    return found + unused.by_some_models(study)


def beam_assumptions(beam: Beam) -> list[str]:
    found = [
        *assumptions(beam.study),
        "The span is simply supported. The slab is uncracked, and its given size is the effective one.",
        "The shear connection does not slip. A partial shear connection gives a larger deflection.",
        "The deflection is from bending alone.",
    ]
    if beam.deflection_limit_ratio:
        found[-1] += f" It does not pass if shear deformation takes it over {SHEAR_ALLOWANCE} times the limit."
    if beam.has_checks:
        found.append(f"The checks cover the whole span up to the age of {beam.final_age:g} days.")
    if beam.method == "en1994":
        found.append("The method en1994 uses the 28-day modulus at every age, whatever concrete.modulus is.")
    if beam.section.gap and beam.study.concrete.h_0 == beam.section.slab.h:
        found.append("The slab dries from both faces. On steel decking, give an h0_mm of twice its depth.")
    return found


def lightweight_warning(study: Study) -> dict[str, str]:
    """Says that en1992 has applied its rules for lightweight concrete."""
    concrete = study.concrete
    if not (concrete.is_lightweight and "en1992" in study.models):
        return {}
    changed = "creep and drying shrinkage" if concrete.E_28 else "modulus, creep and drying shrinkage"
    return {
        "lightweight": f"A density of {concrete.density:g} kg/m³ is that of lightweight concrete. In en1992, its "
        f"{changed} follow {EC2} 11.3. These values depend on the aggregate, so use tests where they are important."
    }


def accuracy_warning(study: Study, estimates: dict[str, float | None]) -> dict[str, str]:
    if "b3" in study.models and study.t_1 < study.concrete.t_s < study.ages[-1]:
        message = "b3 is loaded before drying starts, which its time grid does not resolve: it may be 5 % off near t_s."
        return {"low_accuracy": message}
    coarse = [f"{name} ({value:.1e})" for name, value in estimates.items() if value and value > MAX_ERROR_ESTIMATE]
    message = f"The error estimate of {', '.join(coarse)} is above {MAX_ERROR_ESTIMATE:g}: trust fewer digits."
    return {"low_accuracy": message} if coarse else {}


def record_concrete(study: Study, working: Working) -> None:
    c, uses = study.concrete, set(study.models)
    working.section("Concrete")
    working.given("f_ck", "Characteristic strength", c.f_ck, "MPa")
    working.given("RH", "Relative humidity", c.RH, "%")
    working.given("h_0", "Notional size", c.h_0, "mm")
    working.given("t_s", "Start of drying", c.t_s, "days")
    for symbol, title, value, unit, models in (
        ("density", "Density", c.density, "kg/m³", uses if c.is_lightweight else {"aci209"}),
        ("slump", "Slump", c.slump, "mm", {"aci209"}),
        ("fines", "Fine aggregate", c.fines, "%", {"aci209"}),
        ("air", "Air", c.air, "%", {"aci209"}),
        ("cement", "Cement content", c.cement_content, "kg/m³", {"aci209", "b3"}),
        ("w_c", "Water over cement", c.w_c, "", {"b3"}),
        ("a_c", "Aggregate over cement", c.a_c, "", {"b3"}),
    ):
        working.given(symbol, title, value, unit, when=value is not None and bool(uses & models))
    working.given("t_1", "Age at first loading", study.t_1, "days")
    working.given("t", "Last age", study.ages[-1], "days")


def record_model(name: str, study: Study, working: Working) -> Model:
    """The model, after writing down its creep from the first loading to the last age, and its shrinkage."""
    if working.recording:
        working.section(f"{name}: creep and shrinkage")
        shown, t = MODELS[name](study.concrete, study.t_1, working), float(study.ages[-1])
        t_0 = shown.step("t_0", "Age at loading", "t_1", study.t_1, "days")
        d = shown.step("d", "Time under load", "max(t - t_0, 0)", max(t - t_0, 0), "days")
        # Each model derives one of φ and J from the other, and records both on the way.
        (shown.phi if name == "b3" else shown.compliance)(t_0, d)
        shown.shrinkage(t)
    return MODELS[name](study.concrete, study.t_1)
