"""A reference for the plastic resistance that shares nothing with the service: many small fibres, sorted.

It takes a request's filled `input`, for sections with no trimmed cover and no bars that are left out.
"""

import numpy as np

from stanchion.engineering.profiles import profile_from

CELLS = 220


def _lines(*edges):
    """Centres and widths of cells whose borders include the given edges, mirrored about zero."""
    borders = np.unique(np.r_[np.linspace(0, max(edges), CELLS), edges])
    borders = np.r_[-borders[:0:-1], borders]
    return (borders[1:] + borders[:-1]) / 2, np.diff(borders)


def _in_rounded(y, z, b, h, r):
    return (y < b / 2) & (z < h / 2) & (np.hypot(np.maximum(y - b / 2 + r, 0), np.maximum(z - h / 2 + r, 0)) <= r)


def _disc(y, z, inner, outer, rings=12, spokes=720):
    radii = np.linspace(inner, outer, rings + 1)
    r, angle = np.meshgrid((radii[1:] + radii[:-1]) / 2, (np.arange(spokes) + 0.5) * 2 * np.pi / spokes)
    area = r * (outer - inner) / rings * 2 * np.pi / spokes
    return (y + r * np.cos(angle)).ravel(), (z + r * np.sin(angle)).ravel(), area.ravel()


class Fibres:
    """Each fibre has the stress `push` on the compressed side of the axis and −`pull` on the other."""

    def __init__(self, data, rho_y=0.0, rho_z=0.0):
        section, m = data["section"], data["materials"]
        kind, t = section["type"], section.get("t_mm", 0)
        p = profile_from(section["profile"]) if "profile" in section else None
        b, h = (section.get(name, section.get("d_mm", p and getattr(p, name[0]))) for name in ("b_mm", "h_mm"))
        f_c = (1 if kind.startswith("filled") else 0.85) * int(data["concrete"][1:3]) / m["gamma_C"]
        f_a, f_s, worst = m["f_y_MPa"] / m["gamma_M0"], m["f_sk_MPa"] / m["gamma_S"], max(rho_y, rho_z)

        y_edges = [p.t_w / 2, p.t_w / 2 + p.r, p.b / 2] if p else []
        z_edges = [p.h / 2 - p.t_f, p.h / 2 - p.t_f / 2, p.h / 2] if p else []
        (y, dy), (z, dz) = _lines(b / 2, b / 2 - t, *y_edges), _lines(h / 2, h / 2 - t, *z_edges)
        area = np.outer(dz, dy).ravel()
        y, z = (grid.ravel() for grid in np.meshgrid(y, z))
        u, v = abs(y), abs(z)
        pull, push, groups = np.zeros_like(y), np.full_like(y, f_c), []
        if kind == "filled_rectangular":
            tube = ~_in_rounded(u, v, b - 2 * t, h - 2 * t, section["r_in_mm"])
            pull = tube * _in_rounded(u, v, b, h, section["r_out_mm"]) * f_a * (1 - worst)
            push = np.where(tube, pull, f_c)
        if kind == "filled_circular":
            push = (np.hypot(u, v) < b / 2 - t) * f_c
            groups.append((*_disc(0, 0, b / 2 - t, b / 2), f_a * (1 - worst), f_a * (1 - worst)))
        if p:
            inner = p.h / 2 - p.t_f
            flange = (u < p.b / 2) & (inner < v) & (v < p.h / 2)
            corner = (u < p.t_w / 2 + p.r) & (v > inner - p.r) & (np.hypot(u - p.t_w / 2 - p.r, v - inner + p.r) > p.r)
            web = (v < inner) & ((u < p.t_w / 2) | corner)
            strip = flange & (u < p.t_w / 2 + p.r) & (v < inner + p.t_f / 2)
            rho = 0 if kind == "filled_circular" else np.select([strip, flange, web], [worst, rho_y, rho_z])
            pull = (flange | web) * f_a * (1 - rho)
            push = np.where(flange | web, pull, push)
        groups.append((y, z, area, push, pull))
        for bar in section["bars"]:
            for centre in {(i * bar["y_mm"], j * bar["z_mm"]) for i in (-1, 1) for j in (-1, 1)}:
                groups.append((*_disc(*centre, 0, bar["d_mm"] / 2, 8, 48), f_s - f_c, f_s))
        self.y, self.z = (np.concatenate([group[i] for group in groups]) for i in (0, 1))
        self.push, self.pull = (np.concatenate([group[2] * group[i] for group in groups]) for i in (3, 4))
        self.N_pl = self.push.sum() / 1e3

    def moments(self, N_kN, theta):
        """M_y and M_z in kNm with the neutral axis's normal at `theta` radians from z."""
        order = np.argsort(-(self.y * np.sin(theta) + self.z * np.cos(theta)), kind="stable")
        gain = (self.push + self.pull)[order]
        N = (np.cumsum(gain) - self.pull.sum()) / 1e3
        return tuple(np.interp(N_kN, N, np.cumsum(gain * lever[order])) / 1e6 for lever in (self.z, self.y))
