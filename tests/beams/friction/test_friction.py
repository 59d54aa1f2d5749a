import numpy as np
import pytest
import xlsxwriter
from pytest import approx
from scipy import optimize, stats

from tests.beams.support import faults, run, verdicts, warned
from tests.support import cases

NAMES = ("theta_deg", "length_m", "P_active_kN", "P_passive_kN")
PAPER = cases.load("beams/friction-bojovic.json")["request"]
THETA, L = np.array([5, 20, 45, 80] * 2), np.array([40, 35, 38, 20] * 2)


def readings(*columns):
    return {"readings": {"columns": {name: list(map(float, own)) for name, own in zip(NAMES, columns, strict=True)}}}


def exact(theta, length, mu=0.2, k=0.005):
    active = np.linspace(1000, 2000, len(theta))
    return readings(theta, length, active, active * np.exp(-mu * (np.radians(theta) + k * np.array(length))))


def friction(request, **more):
    return run("tendon-friction", request | more)


def test_exact_readings_give_their_mu_and_k():
    result = friction(exact(THETA, L))
    found = [result["values"][name] for name in ("mu", "mu_low", "mu_high", "k_rad_m", "k_low_rad_m", "k_high_rad_m")]
    assert found == approx([0.2] * 3 + [0.005] * 3)
    assert (verdicts(result), warned(result)) == ({"separation": "pass"}, set())


def test_random_readings_agree_with_scipy_and_the_covariance_matrix():
    rng, kinds = np.random.default_rng(1), set()
    for _ in range(150):
        N = int(rng.integers(3, 12))
        theta, length, active = (
            rng.uniform(0, rng.choice([3, 90]), N),
            rng.uniform(10, 60, N),
            rng.uniform(300, 2000, N),
        )
        y = np.abs(0.2 * (np.radians(theta) + rng.choice([0, 0.006]) * length) + rng.normal(0, 0.01, N))
        result = friction(readings(theta, length, active, active * np.exp(-y)), confidence=0.9)
        values, w = result["values"], active / active.max()
        A, b = np.column_stack([np.radians(theta), length]) * w[:, None], w * y
        (mu, beta), norm = optimize.nnls(A, b)
        C, t = norm**2 / (N - 2) * np.linalg.inv(A.T @ A), stats.t.ppf(0.95, N - 2)
        half, free = t * np.sqrt(C[0, 0]), np.linalg.lstsq(A, b)[0][0]
        assert values["fit"] == approx({"mu": mu, "beta_per_m": beta, "mu_unbounded": free, "mu_half": half})
        assert values["condition"] == approx(np.linalg.cond(A / np.linalg.norm(A, axis=0)))
        assert values["separable"] == (half < mu and half <= 0.04) == (values["mu"] is not None)
        if values["separable"]:
            k = beta / mu
            k_half = t * np.sqrt(C[1, 1] - 2 * k * C[0, 1] + k**2 * C[0, 0]) / mu
            assert (values["k_low_rad_m"], values["k_high_rad_m"]) == approx((max(k - k_half, 0), k + k_half))
            assert ("k_at_bound" in warned(result)) == (beta == 0)
        kinds.add((values["separable"], mu == 0, beta == 0))
    assert kinds >= {(True, False, False), (True, False, True), (False, False, False), (False, True, False)}


def test_a_given_k_has_no_check_and_matches_its_row_of_the_table():
    result = friction(PAPER, k_rad_m=0.004)
    values, table = result["values"], result["tables"]["mu_for_k"]
    assert (result["verdict"], result["checks"], values["k_rad_m"], values["k_low_rad_m"]) == (None, [], 0.004, None)
    for name, expected in (("mu", 0.16), ("mu_low", 0.10), ("mu_high", 0.22)):
        assert values[name] == table[name][3] == approx(expected, abs=0.005)


@pytest.mark.parametrize("level", range(4))
def test_no_load_level_of_the_paper_gives_its_mu(level):
    pair = [PAPER["readings"]["columns"][name][level::4] for name in NAMES]
    mu, beta = np.linalg.solve(np.column_stack([np.radians(pair[0]), pair[1]]), np.log(np.divide(*pair[2:])))
    assert (mu, beta / mu < 0) == (approx([-0.17, 0.70, 0.78, -0.40][level], abs=0.005), True)
    result = friction(readings(*pair))
    assert (result["values"]["fit"]["mu_unbounded"], result["values"]["fit"]["mu_half"]) == (approx(mu), None)
    assert result["verdict"] == "incomplete"


@pytest.mark.parametrize("theta", [[10, 20, 30], [10, 20, 30.00001], [0, 0, 0], [1e-200, 0, 0]])
def test_angles_in_proportion_to_the_lengths_give_no_fit(theta):
    result = friction(exact(theta, [10, 20, 30]))
    assert (result["values"]["condition"], result["values"]["fit"], result["verdict"]) == (None, None, "incomplete")
    assert result["tables"]["mu_for_k"]["mu"][4] == approx(0.2)


def test_angles_nearly_in_proportion_are_still_fitted_accurately():
    values = friction(exact([10, 20, 30.001], [10, 20, 30]))["values"]
    assert (values["condition"] > 1e5, values["fit"]["mu"]) == (True, approx(0.2, rel=1e-8))


def test_straight_tendons_and_no_k_give_no_mu():
    result = friction(exact([0, 0, 0], [10, 20, 30]), k_rad_m=0)
    assert (result["values"]["mu"], warned(result)) == (None, {"no_angle"})


def test_readings_with_no_loss_are_not_separable():
    assert friction(exact(THETA, L, mu=0))["values"]["separable"] is False


@pytest.mark.parametrize("summary", [np.sum, np.mean])
def test_a_summary_row_is_warned_of(summary):
    columns = exact(THETA, L)["readings"]["columns"].values()
    assert "summary_row" in warned(friction(readings(*([*own, round(summary(own), 1)] for own in columns))))


def test_a_files_named_mean_is_not_fitted(tmp_path):
    columns = exact(THETA, L, mu=0.19)["readings"]["columns"]
    rows = [("Tendon", *columns), *zip("ABCDEFGH", *columns.values(), strict=False), ("Mean", 30, 30, 2000, 1000)]
    (path := tmp_path / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    result = friction({"readings": {"path": str(path)}})
    assert (result["values"]["mu"], warned(result)) == (approx(0.19), {"rows_left_out"})


@pytest.mark.parametrize("fixed", [{}, {"k_rad_m": 0.006}])
@pytest.mark.parametrize(("spread", "fewest", "most"), [(0, 1, 12), (0.019, 90, 100)])
def test_tendons_that_differ_are_warned_of(spread, fewest, most, fixed):
    """Of 100 surveys. With one μ for all tendons, a test at 5 % warns of about five."""
    rng, theta, length = np.random.default_rng(2), np.repeat(THETA[:4], 4), np.repeat(L[:4], 4)
    active, count = np.tile([500, 1000, 1500, 2000], 4), 0
    for _ in range(100):
        mu = np.repeat(rng.normal(0.19, spread, 4), 4)
        y = mu * (np.radians(theta) + 0.006 * length) + rng.normal(0, 3, 16) / active
        count += "tendons_differ" in warned(friction(readings(theta, length, active, active * np.exp(-y)) | fixed))
    assert fewest <= count <= most


def test_every_impossible_row_is_named():
    found = faults("tendon-friction", readings([1, 2, 3], [9, 9, 9], [100, 100, 100], [101, 100, 102]))
    assert [(pointer, detail[:5]) for pointer, detail in found] == [("/readings", "Row 1"), ("/readings", "Row 3")]
    assert "At least two" in faults("tendon-friction", readings([1], [9], [100], [90]))[0][1]


@pytest.mark.parametrize(
    "headers",
    [
        NAMES,
        ("Total angle [°]", "Tendon length (m)", "Jack force [kN]", "Dead end [kN]"),
        ("θ (deg)", "L (m)", "Active end (kN)", "Passive end (kN)"),
        ("Umlenkwinkel [°]", "Länge [m]", "Spannanker [kN]", "Festanker [kN]"),
    ],
)
def test_a_typed_table_with_usual_headers(tmp_path, headers):
    rows = zip(*PAPER["readings"]["columns"].values(), strict=True)
    lines = ["Friction test", ";".join(["Tendon", *headers]), "", *(";".join(["N1", *map(str, row)]) for row in rows)]
    (file := tmp_path / "site.csv").write_text("\n".join(lines).replace(".", ","), encoding="utf-8")
    request = {"readings": {"path": str(file), "decimal": ","}}
    assert friction(request)["values"] == friction(PAPER)["values"]
    file.write_text(file.read_text(encoding="utf-8").replace(";649", ";749"), encoding="utf-8")
    assert faults("tendon-friction", request)[0][1].startswith("Row 5: the passive force, 749 kN")


def test_a_workbook_in_other_units(tmp_path):
    active = np.linspace(1, 2, 8)
    columns = np.radians(THETA), 1000 * L, active, active * np.exp(-0.2 * (np.radians(THETA) + 0.005 * L))
    with xlsxwriter.Workbook(file := tmp_path / "site.xlsx") as book:
        sheet = book.add_worksheet()
        for at, header in enumerate(("Angle [rad]", "Length [mm]", "Live end [MN]", "Fixed end [MN]")):
            sheet.write_column(0, at, [header, *columns[at].tolist()])
    values = friction({"readings": {"path": str(file)}})["values"]
    assert (values["mu"], values["k_rad_m"]) == approx((0.2, 0.005))
