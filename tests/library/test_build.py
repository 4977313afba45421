"""Adjacency rows from edges in any order, against sets of neighbours."""

import numpy as np
import pytest

from explorer.kernels.common.build import build_csr


@pytest.mark.parametrize(
    ("n", "m"), [(0, 0), (1, 3), (5, 0), (9, 60), (300, 70_000), (5_000, 70_000), (2**17, 500)]
)
@pytest.mark.parametrize("skew", [1, 6])
def test_rows_are_the_sorted_sets_of_neighbours(n, m, skew):
    sources, targets = (np.random.default_rng(0).random((2, m)) ** skew * n).astype(np.int32)
    arcs = {(u, v) for u, v in zip(sources.tolist(), targets.tolist(), strict=True) if u != v}
    indptr, indices = build_csr(n, sources, targets)
    rows = np.repeat(np.arange(n), np.diff(indptr))
    found = list(zip(rows.tolist(), indices.tolist(), strict=True))
    assert found == sorted(arcs | {(v, u) for u, v in arcs})
    assert indptr.dtype == indices.dtype == np.int32
