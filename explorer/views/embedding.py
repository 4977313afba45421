"""Places for tens of thousands of vertices: t-SNE with the ties as its affinities.

Ties pull, and every pair repels with a force that fades with distance, so neighbours lie together
and groups with few ties between them lie apart (van der Maaten and Hinton 2008). The repulsion is
summed on a grid by one convolution, so a round takes time in proportion to the ties. It is all
numpy and scipy, so the first picture never waits for the compiler.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

import numpy as np
from scipy import fft, sparse

from explorer.control import Stopped

_SMOOTHING_ROUNDS = 40
_EXAGGERATION = np.concatenate([np.geomspace(8, 1.5, 50), np.full(70, 1.5)])
"""The factor on the pull in each round. A strong pull first sorts the groups. Ending above 1 keeps
gaps between them, and more rounds changed little on campus, Facebook and Enron."""
_MOMENTUM = 0.8
_GRAVITY = 0.002
"""Keeps small components from drifting off, which would shrink the rest of the picture."""
_MOST_TIES = 300_000
"""Of more ties, a sample pulls. This bounds the time of a round."""
_MOST_CELLS = 192
_NEWCOMER_ROUNDS = 5
_SPREADING_ROUNDS = 12
_FILL = 0.2
"""Tight groups are widened until the dots would fill this share of the frame. More shows each dot
better, and closes the gaps between groups."""


def embed(n: int, ties: np.ndarray, should_stop: Callable[[], bool] = lambda: False) -> np.ndarray:
    """A complex point for each of n vertices, the same each time. Raises `Stopped` if asked to."""
    rng = np.random.default_rng(0)
    tails, heads = _sample(n, ties, rng).T.copy()
    degrees = np.bincount(np.append(tails, heads), minlength=n)
    # Each vertex spreads one unit of pull over its ties, or hubs would draw everything to a point.
    pull = ((1 / degrees[tails] + 1 / degrees[heads]) / 2).astype(np.float32)
    incidence = sparse.csc_array(
        (
            np.column_stack([-pull, pull]).ravel(),
            np.column_stack([tails, heads]).ravel(),
            np.arange(0, 2 * len(pull) + 1, 2),
        ),
        (n, len(pull)),
    )
    mass = np.maximum(abs(incidence).sum(axis=1), 0.5)
    points = _first_guess(n, tails, heads, degrees, rng)
    speed = np.zeros(n, np.complex64)
    cells = min(fft.next_fast_len(int(1.2 * np.sqrt(n)) + 16), _MOST_CELLS)
    for factor in _until_stopped(_EXAGGERATION.tolist(), should_stop):
        gaps = points[tails] - points[heads]
        gaps /= 1 + gaps.real**2 + gaps.imag**2
        attraction = (incidence @ gaps.view(np.float32).reshape(-1, 2)).view(np.complex64)[:, 0]
        push = _repulsion(points, cells) - _GRAVITY * points / np.sqrt(1 + np.abs(points))
        speed = _MOMENTUM * speed + (attraction + push / factor) / mass
        points += speed
    room = _FILL * np.ptp(points.real) * np.ptp(points.imag) / n
    points += rng.normal(scale=0.3 * np.sqrt(room), size=(n, 2)) @ [1, 1j]
    for _ in _until_stopped(range(_SPREADING_ROUNDS), should_stop):
        points += _pressure(points, min(fft.next_fast_len(3 * cells // 2), _MOST_CELLS), room)
    return _lying_flat(points.astype(complex))


def place_newcomers(points: np.ndarray, ties: np.ndarray) -> np.ndarray:
    """Put each point that is NaN among its placed neighbours, or else on the rim."""
    rng, points = np.random.default_rng(0), points.copy()
    tails, heads = np.concatenate([ties, ties[:, ::-1]]).T
    for _ in range(_NEWCOMER_ROUNDS):
        is_new = np.isnan(points)
        reaching = is_new[tails] & ~is_new[heads]
        sums = np.zeros(len(points), complex)
        np.add.at(sums, tails[reaching], points[heads[reaching]])
        counts = np.bincount(tails[reaching], minlength=len(points))
        jitter = rng.normal(scale=0.4, size=(np.count_nonzero(counts), 2)) @ [1, 1j]
        points[counts > 0] = sums[counts > 0] / counts[counts > 0] + jitter
    is_new = np.isnan(points)
    turns, placed = 2 * np.pi * rng.random(np.count_nonzero(is_new)), points[~is_new]
    width, height = np.abs(placed.real).max(), np.abs(placed.imag).max()
    points[is_new] = 1.05 * (width * np.cos(turns) + 1j * height * np.sin(turns))
    return points.round(2)


def _until_stopped(rounds: Iterable[float], should_stop: Callable[[], bool]) -> Iterator[float]:
    for value in rounds:
        if should_stop():
            raise Stopped
        yield value


def _sample(n: int, ties: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Ties of the poorly connected are the likeliest to be kept."""
    if len(ties) <= _MOST_TIES:
        return ties
    fewer = np.bincount(ties.ravel(), minlength=n)[ties].min(axis=1)
    return ties[np.sort(np.argpartition(rng.random(len(ties)) * fewer, _MOST_TIES)[:_MOST_TIES])]


def _first_guess(
    n: int, tails: np.ndarray, heads: np.ndarray, degrees: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Random points, each moved again and again towards its neighbours, then spread by rank."""
    adjacency = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (n, n))
    walk = sparse.diags_array(1 / (degrees + 1)) @ (adjacency + adjacency.T + sparse.eye_array(n))
    points = rng.normal(size=(n, 2))
    for _ in range(_SMOOTHING_ROUNDS):
        points = walk @ points
    points = (points - np.median(points, axis=0)) @ [1, 1j]
    radius = np.sqrt(np.argsort(np.argsort(np.abs(points))) / n) * n**0.25
    jitter = rng.normal(scale=0.05, size=(n, 2)) @ [1, 1j]
    return (radius * np.exp(1j * np.angle(points)) + jitter).astype(np.complex64)


class _Grid:
    """Each point is shared among the four nodes around it. Half of each side is left empty, so
    that a convolution does not wrap around."""

    def __init__(self, points: np.ndarray, cells: int) -> None:
        span = max(np.ptp(points.real), np.ptp(points.imag), 1)
        # The step takes few values, so that its kernels can be kept.
        self.step = float(1.2 ** np.ceil(np.log(span / (cells - 2)) / np.log(1.2)))
        self.width = width = 2 * cells
        scaled = (points - complex(points.real.min(), points.imag.min())) / self.step
        (right, column), (up, row) = np.modf(scaled.real), np.modf(scaled.imag)
        self._nodes = (row * width + column).astype(np.intp) + np.c_[[0, 1, width, width + 1]]
        left, down = 1 - right, 1 - up
        self._shares = np.stack([left * down, right * down, left * up, right * up])
        counts = np.bincount(self._nodes.ravel(), self._shares.ravel(), width**2)
        self.counts = counts.astype(np.float32).reshape(width, width)

    def at_points(self, spectrum: np.ndarray) -> np.ndarray:
        return (fft.ifft2(spectrum).ravel()[self._nodes] * self._shares).sum(axis=0)


def _repulsion(points: np.ndarray, cells: int) -> np.ndarray:
    grid = _Grid(points, cells)
    spectrum = fft.fft2(grid.counts)
    closeness, force, _ = _kernels(grid.width, grid.step)
    total = float((np.abs(spectrum) ** 2 * closeness).sum()) / grid.width**2
    return grid.at_points(spectrum * force) * (len(points) / total)


def _pressure(points: np.ndarray, cells: int, room: float) -> np.ndarray:
    """The flow that gives crowded points the area that they lack, as a source in a fluid does."""
    grid = _Grid(points, cells)
    lacking = np.maximum(grid.counts * room - grid.step**2, 0)
    return grid.at_points(fft.fft2(lacking) * _kernels(grid.width, grid.step)[2]) / 2


@lru_cache(maxsize=2)
def _kernels(width: int, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The spectra of t-SNE's closeness 1 / (1 + d^2), of its repulsion, and of a source's flow."""
    along = fft.fftfreq(width, 1 / (width * step))
    offsets = (along + 1j * along[:, None]).astype(np.complex64)
    squares = np.abs(offsets) ** 2
    closeness, flow = 1 / (1 + squares), offsets / (2 * np.pi * np.maximum(squares, step**2))
    return fft.fft2(closeness).real, fft.fft2(offsets * closeness**2), fft.fft2(flow)


def _lying_flat(points: np.ndarray) -> np.ndarray:
    """Turned onto their long side, as the frame is wide, and with about a unit of area each."""
    points = points - points.mean()
    points *= np.sqrt(len(points) / (2 * np.pi)) / points.std()
    return points * np.exp(-0.5j * np.angle((points**2).sum()))
