"""Bringing examples into phase, so that a mixture of them is still the same movement."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from primitive_core.arrays import Array
from primitive_core.rhythm import at_phases

_ROUNDS = 2
_STIFFNESS = 0.3  # what a change of pace costs, as a share of the mean mismatch
_SMOOTHING = 0.06  # of a warp, in phase
_STEPS = ((1, 1), (1, 2), (2, 1))  # so the pace stays between half and double


def align(paths: Array) -> Array:
    """Find the time warps that bring examples into phase.

    Each is warped onto their mean, smoothly. On average the warps change nothing, so the common
    phase runs as time does in a typical example.

    Args:
        paths: (examples, samples, n) metres, at evenly spaced phases.

    Returns:
        (examples, samples): each example's own phase at evenly spaced common phases.
    """
    count, samples, _ = paths.shape
    even = np.linspace(0, 1, samples)
    paths = paths - paths.mean(axis=1, keepdims=True)
    warps = np.tile(even, (count, 1))
    for _ in range(_ROUNDS if count > 1 else 0):
        mean = np.mean([at_phases(*pair) for pair in zip(paths, warps, strict=True)], axis=0)
        shifts = _warp_onto(mean, paths) - even
        odd = np.hstack([-shifts[:, :0:-1], shifts, -shifts[:, -2::-1]])  # pins both ends
        smooth = gaussian_filter1d(odd, _SMOOTHING * samples, axis=1)
        warps = even + smooth[:, samples - 1 : 2 * samples - 1]
        typical = np.interp(even, warps.mean(axis=0), even)
        warps = np.array([np.interp(typical, even, warp) for warp in warps])
    return warps


def by_distance(path: Array, stations: int) -> Array:
    """A path at even steps of the distance along it, so that pace and pauses do not count.

    Args:
        path: (frames, n) metres.
        stations: How many points to give, as (stations, n).
    """
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    wanted = np.linspace(0, along[-1], stations)
    return at_phases(path, np.interp(wanted, along, np.linspace(0, 1, len(path))))


def _warp_onto(reference: Array, paths: Array) -> Array:
    """Dynamic time warping of all the paths at once, a row of the table at a time."""
    count, samples, _ = paths.shape
    squared = (reference**2).sum(axis=1)[:, None] + (paths**2).sum(axis=2)[:, None]
    cost = np.sqrt(np.maximum(squared - 2 * reference @ paths.swapaxes(1, 2), 0))
    bend = _STIFFNESS * np.diagonal(cost, axis1=1, axis2=2).mean(axis=1, keepdims=True) + 1e-9
    total = np.full((count, samples + 2, samples + 2), np.inf)
    total[:, 2, 2] = 0
    choices = np.zeros((count, samples, samples), dtype=int)
    for row in range(1, samples):
        options = np.array(
            [
                total[:, row + 2 - down, 2 - across : samples + 2 - across]
                + (down + across) * cost[:, row]
                + bend * (down != across)
                for down, across in _STEPS
            ]
        )
        choices[:, row], total[:, row + 2, 2:] = options.argmin(axis=0), options.min(axis=0)

    warps = []
    for choice in choices:
        route = [(samples - 1, samples - 1)]
        while route[-1][0] > 0:
            down, across = _STEPS[choice[route[-1]]]
            route.append((route[-1][0] - down, route[-1][1] - across))
        rows, columns = np.array(route[::-1]).T
        warps.append(np.interp(np.arange(samples), rows, columns) / (samples - 1))
    return np.array(warps)
