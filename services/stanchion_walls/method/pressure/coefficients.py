"""Coefficients of earth pressure. Angles are in radians; the formulas' text is for the working, in degrees."""

import numpy as np

from stanchion.arithmetic import TINY, Value, cos, larger, sin, sqrt
from stanchion_walls.request.inputs import Envelope

ACTIVE = (
    "cos({phi} - {eta})^2/(cos({eta})^2*(1 + sqrt(sin({phi} + {delta})*max(sin({phi} - beta), 0)"
    "/(cos({delta} + {eta})*cos(beta - {eta}))))^2)"
)
SEISMIC = (
    "cos({phi} - theta - {eta})^2*cos({delta} + {eta})/(cos(theta)*cos({eta})^2*cos({delta} + {eta} + theta)*(1 + "
    "sqrt(sin({phi} + {delta})*max(sin({phi} - beta - theta), 0)/(cos({delta} + {eta} + theta)*cos(beta - {eta}))))^2)"
)
RANKINE = "(cos({phi})/(1 + sqrt(sin({phi} + beta)*max(sin({phi} - beta), 0))/cos(beta)))^2"
LEVEL = "tan(45 - {phi}/2)^2"
COHESION = "2*cos({phi})*cos(beta - {eta})*cos({delta} + {eta})/(cos({eta})*(1 + sin({phi} + {delta} + {eta} - beta)))"
RANKINE_COHESION = "2*cos({phi})*cos(beta)^2/(1 + sin({phi}))"
AT_REST = "(1 - sin({phi}))*sqrt({OCR})*(1 + sin(beta))"


def active(phi: Value, delta: Value, eta: Value, beta: Value, theta: float = 0.0) -> Value:
    """K_h of Coulomb, and with θ of Mononobe and Okabe. With η = 0 and δ = β it is Rankine's."""
    wedge = sqrt(sin(phi + delta) * larger(sin(phi - (beta + theta)), 0.0) / cos(beta - eta))
    root = larger(sqrt(larger(cos(delta + (eta + theta)), 0.0)) + wedge, TINY)
    return (cos(phi - (theta + eta)) / root) ** 2 * (cos(delta + eta) / (cos(theta) * cos(eta) ** 2))


def cohesion(phi: Value, delta: Value, eta: Value, beta: Value) -> Value:
    """K_c. The usual 2√K_h is a third too kind on a rough, battered back."""
    return cos(phi) / (1 + sin(phi + (delta + eta - beta))) * (2 * cos(beta - eta) * cos(delta + eta) / cos(eta))


def at_rest(phi: Value, OCR: Value, beta: Value) -> Value:
    return (1 - sin(phi)) * (sqrt(OCR) * (1 + sin(beta)))


def secant_angle(phi_B: Value, envelope: Envelope, gamma_phi: float, sigma: Value) -> Value:
    """φ of the Mohr circle that has σ₁ = `sigma` and touches the design envelope τ(s) = s·tan(φ(s))/γ_φ.

    The circle that touches at s reaches σ₁ = s + τ(τ′ + √(1 + τ′²)), which is bisected for s. σ₃ = s − τ²/(σ₁ − s) has
    its maximum there, so an error in s enters it squared.
    """
    sigma = np.maximum(sigma, 1e-9) + 0 * (phi_B + envelope.delta_phi + envelope.p_N)
    s, step = sigma / 2, sigma / 4
    for _ in range(15):
        share = 1 / (1 + s / envelope.p_N)
        tangent = np.tan(np.minimum(phi_B + envelope.delta_phi * share, 1.5707))
        tau = s * tangent / gamma_phi
        slope = (tangent - (1 + tangent * tangent) * envelope.delta_phi * share * (1 - share)) / gamma_phi
        sigma_3 = s - tau * tau / (sigma - s)
        s = s + np.copysign(step, sigma - s - tau * (slope + np.sqrt(1 + slope * slope)))
        step = step / 2
    sigma_3 = np.maximum(sigma_3, 0)
    return np.arcsin((sigma - sigma_3) / (sigma + sigma_3))
