"""Readers: containers that hold numbers, such as JSON or a workbook."""

from typing import ClassVar


class Reader:
    name: ClassVar[str]
    description: ClassVar[str] = ""
