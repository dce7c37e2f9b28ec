"""Estimators: ways to turn uniforms into the value of an integral."""

from typing import ClassVar


class Estimator:
    name: ClassVar[str]
    description: ClassVar[str] = ""
