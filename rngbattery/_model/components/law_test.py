"""Tests of whole draws, for laws that are plugins."""

from typing import ClassVar, Generic, TypeVar, cast

import numpy as np

from rngbattery._model.block import Block
from rngbattery._model.components.law import Law, examine
from rngbattery._model.components.test import Test

L = TypeVar("L", bound=Law)


class LawTest(Test, Generic[L]):
    """Runs under each law in `laws`, given by class or by name, and is left out under the rest."""

    kinds = ("law",)
    tags: ClassVar[tuple[str, ...]] = ("law",)
    laws: ClassVar[tuple[type[Law] | str, ...]] = (Law,)

    @classmethod
    def applies_to(cls, law: Law) -> bool:
        return any(
            law.name == wanted if isinstance(wanted, str) else isinstance(law, wanted)
            for wanted in cls.laws
        )

    @property
    def law(self) -> L:
        return cast(L, self.source.law)

    def rows(self, block: Block) -> np.ndarray:
        """The block's draws as `Law.screen` gives them, without those that are impossible."""
        return examine(block, self.law, self.source).rows

    def faults(self, block: Block) -> dict[str, np.ndarray]:
        """For each way in which a draw of the block is impossible, a mask over `block.values`."""
        return examine(block, self.law, self.source).faults
