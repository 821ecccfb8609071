"""From rows of counts to the dense arrays that the jackknife needs."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from natalis.estimators.jackknife import Floats


def has_clusters(cells: pd.DataFrame) -> bool:
    return bool(cells["cluster_id"].notna().any())


def by_cluster(cells: pd.DataFrame, columns: list[str], place: ArrayLike, places: int) -> Floats:
    """The sums of `columns`, shaped (column, cluster, place). Without clusters there is one."""
    cluster, clusters = pd.factorize(cells["cluster_id"], sort=True, use_na_sentinel=False)
    shape = (len(clusters), places)
    cell = np.ravel_multi_index((cluster, np.asarray(place, int)), shape)
    sums = [np.bincount(cell, cells[name], np.prod(shape)) for name in columns]
    return np.reshape(sums, (len(columns), *shape))
