"""Decide whether a concave function stays under a level on a box, by cutting planes.

The function of x in [0, wide] and y in [0, tall], with d = apart + x - y ≥ 0, is the sum over the inputs of
min(work + rising × x - falling × y, frame + rate × d), less d. It lies under the plane that it follows at any
point, so only where that plane is above the level can it be.
"""

from fronthaul.algorithms.kernels import Floats, helper


@helper
def _cut(polygon: Floats, corners: int, kept: Floats, k: float, p: float, q: float) -> int:
    """Write the part where k + p x + q y ≥ 0 to `kept`, and return its number of corners."""
    count = 0
    for at in range(corners):
        ahead = at + 1 if at + 1 < corners else 0
        here, there = k + p * polygon[at, 0] + q * polygon[at, 1], k + p * polygon[ahead, 0] + q * polygon[ahead, 1]
        if here >= 0:
            kept[count, 0], kept[count, 1] = polygon[at, 0], polygon[at, 1]
            count += 1
        if (here < 0) != (there < 0):
            for axis in range(2):
                kept[count, axis] = polygon[at, axis] + (polygon[ahead, axis] - polygon[at, axis]) * here / (
                    here - there
                )
            count += 1
    return count


@helper
def stays_under(
    terms: Floats, limits: Floats, wide: float, tall: float, apart: float, level: float, polygons: Floats
) -> bool:
    """`terms` has a row of work, rising and falling for each input, and `limits` one of frame and rate."""
    for corner in range(4):
        polygons[0, corner, 0], polygons[0, corner, 1] = wide * (corner in (1, 2)), tall * (corner > 1)
    corners, turn = _cut(polygons[0], 4, polygons[1], apart, 1.0, -1.0), 1
    while corners:
        if turn > 200 or 2 * corners > polygons.shape[1]:
            return False
        polygon, x, y = polygons[turn % 2], 0.0, 0.0
        for corner in range(corners):
            x, y = x + polygon[corner, 0] / corners, y + polygon[corner, 1] / corners
        k, p, q = -apart - level, -1.0, 1.0
        for source in range(len(terms)):
            work, rising, falling, frame, rate = (
                terms[source, 0],
                terms[source, 1],
                terms[source, 2],
                limits[source, 0],
                limits[source, 1],
            )
            if work + rising * x - falling * y <= frame + rate * (apart + x - y):
                k, p, q = k + work, p + rising, q - falling
            else:
                k, p, q = k + frame + rate * apart, p + rate, q - rate
        if k + p * x + q * y > -1e-6:
            return False
        turn += 1
        corners = _cut(polygon, corners, polygons[turn % 2], k, p, q)
    return True
