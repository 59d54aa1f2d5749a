"""A plain reference for the beam: the trapezoid rule on the two coupled equations, one time step after another."""

import numpy as np


def flexibilities(A_c, I_c, A_a, I_a, r, bars=(), E_a=210000):
    """C and F. `bars` holds (area, z)."""
    A, S, I = (A_a * r**k + sum(area * z**k for area, z in bars) for k in range(3))
    return np.diag([1 / A_c, 1 / I_c]), np.linalg.inv(E_a * np.array([[A, -S], [-S, I + I_a]]))


def slab_forces(J, C, F, times, p):
    """X at each time, from p at each time. A jump needs its time twice, and the first p must be 0."""
    steps, X = np.zeros((len(times), 2)), np.zeros((len(times), 2))
    for i in range(1, len(times)):
        compliances = J(times[i], times[: i + 1])
        means = (compliances[1:] + compliances[:-1]) / 2
        left = p[i] - C @ (means[:-1] @ steps[1:i]) - F @ X[i - 1]
        steps[i] = np.linalg.solve(C * means[-1] + F, left)
        X[i] = X[i - 1] + steps[i]
    return X


def paper_compliance(t, tau):
    """Model Code 1990 for the girder of Partov and Kantchev: f_cm = 30 MPa, RH = 80 %, h₀ = 300 mm, E = 32 GPa."""
    beta_H = 1.5 * (1 + 0.96**18) * 300 + 250
    phi_0 = (1 + 0.2 / (0.46 * 3 ** (1 / 3))) * 5.3 / 3**0.5 / (0.1 + tau**0.2)
    return (1 + phi_0 * ((t - tau) / (beta_H + t - tau)) ** 0.3) / 32000


def paper_girder(times):
    """N_c in kN and M_c in kNm at the times, of which the first is that of loading."""
    C, F = flexibilities(2940 * 300, 2940 * 300**3 / 12, 38325, 1.2179637e10, 1038.68)
    p = np.outer(np.r_[0, np.ones(len(times))], F[:, 1] * 1237e6)
    return slab_forces(paper_compliance, C, F, np.r_[times[0], times], p)[1:] / [1e3, 1e6]
