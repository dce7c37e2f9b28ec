"""Rank of 32 by 32 binary matrices, section 2.5. Safe p-value: `pvalues.chi_squared_fit`."""

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import pearson, rows
from rngbattery_builtin.tests.structure.matrix_rank import log2_deficiency_law, rank_deficiencies

_SIDE = 32


class Rank(NistTest):
    name = "nist_rank"
    description = "SP 800-22: ranks of 32 by 32 binary matrices"
    min_bits = 38 * _SIDE**2

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        matrices = np.packbits(rows(bits, _SIDE**2), axis=1).view(np.uint32)
        # Beside an identity, each becomes a matrix of side 64 with the same deficiency.
        identity = np.uint64(1) << np.arange(_SIDE, 2 * _SIDE, dtype=np.uint64)
        widened = np.hstack([matrices, np.broadcast_to(identity, matrices.shape)])
        counts = np.add.reduceat(rank_deficiencies(widened.ravel(), 2 * _SIDE), [0, 1, 2])
        law = np.add.reduceat(2 ** log2_deficiency_law(_SIDE), [0, 1, 2])
        return [pearson(counts, law, law)]
