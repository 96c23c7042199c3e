"""What a tool designer would write instead: the element model of docs/model.md, vectorised in NumPy.

    python numpy_baseline.py [DESIGNS]     prints designs per second

Every design has its own geometry and feed, so nothing is shared between designs. 8 Gauss nodes on
the lip and 8 on the chisel edge keep it within about 0.2 % of the converged value.
"""
import sys
import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2
KC11, MC, KT11, MT, RAKE_C, RAKE_T, HARDNESS, FLUTES = 1900.0, 0.22, 760.0, 0.39, 0.7, 2.5, 130.0, 2
SIN_PSI = np.sin(np.radians(125.0))


def law(h: Array, sin_rake: Array) -> tuple[Array, Array]:
    log_h, log_s = np.log(h), np.log(1 - sin_rake)
    return KC11 * np.exp(RAKE_C * log_s - MC * log_h), KT11 * np.exp(RAKE_T * log_s - MT * log_h)


def forces(diameter: Array, web: Array, point: Array, helix: Array, feed: Array) -> tuple[Array, Array]:
    """Thrust (N) and torque (N m) for 1-D arrays of designs; lengths in mm, angles in degrees."""
    radius, w, f = diameter[:, None] / 2, web[:, None] / 2, feed[:, None]
    phi = np.radians(point / 2)[:, None]
    sin_p, cos_p = np.sin(phi), np.cos(phi)
    twist, lead, corner = np.tan(np.radians(helix))[:, None] / radius, f / (2 * np.pi), w / SIN_PSI

    # Lip, in the frame (t, m, y): along the edge, across it in the axial plane, and ahead.
    r, dr = corner + (radius - corner) * NODES, (radius - corner) * WEIGHTS
    x, norm = np.sqrt(r * r - w * w), np.sqrt(r * r + lead * lead)
    v_t, v_m, v_y = (-w * sin_p - lead * cos_p) / norm, (w * cos_p - lead * sin_p) / norm, x / norm
    g_m, g_y = sin_p - twist * w * cos_p, -twist * x
    size = np.sqrt(g_m * g_m + g_y * g_y)
    g_m, g_y = g_m / size, g_y / size
    cos_i = np.sqrt(1 - v_t * v_t)
    sin_g = -(g_m * v_m + g_y * v_y) / cos_i
    cos_g = np.sqrt(1 - sin_g * sin_g)
    area = f / FLUTES * dr * r / norm / cos_i
    kc, kt = law(area * x * sin_p / (dr * r), sin_g)
    kn, kf = kc * cos_g - kt * sin_g, kc * sin_g + kt * cos_g
    f_t, f_m, f_y = -np.maximum(kf, 0) * v_t / cos_i, kn * g_y + kf * g_m, kf * g_y - kn * g_m
    thrust = (area * (f_t * cos_p + f_m * sin_p)).sum(1)
    torque = (area * (w * (f_t * sin_p - f_m * cos_p) - x * f_y)).sum(1)

    # Chisel edge, outside the indenting centre.
    tan_w = sin_p / cos_p * SIN_PSI
    cos_w = 1 / np.sqrt(1 + tan_w * tan_w)
    centre = np.minimum(corner, lead * tan_w)
    r, dr = centre + (corner - centre) * NODES, (corner - centre) * WEIGHTS
    norm = np.sqrt(r * r + lead * lead)
    sin_m, cos_m = lead / norm, r / norm
    h = f / FLUTES * cos_m
    kc, kt = law(h, (sin_m - cos_m * tan_w) * cos_w)
    thrust += (h * dr * (kt * cos_m + kc * sin_m)).sum(1)
    torque += (h * dr * r * (kc * cos_m - kt * sin_m)).sum(1)
    return FLUTES * thrust + (9.80665 * HARDNESS * 2 * centre * f / cos_p)[:, 0], FLUTES * torque / 1e3


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 2_000_000
    rng = np.random.default_rng(1)
    diameter = rng.uniform(4, 20, count)
    designs = [diameter, diameter * rng.uniform(0.12, 0.3, count), rng.uniform(100, 145, count),
               rng.uniform(15, 40, count), rng.uniform(0.05, 0.3, count)]
    start = time.perf_counter()
    for first in range(0, count, 1024):  # blocks that stay in cache are NumPy's fastest way
        forces(*(column[first:first + 1024] for column in designs))
    print(f"{count / (time.perf_counter() - start):.0f}")


if __name__ == "__main__":
    main()
