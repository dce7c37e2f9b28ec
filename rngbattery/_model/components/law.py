"""Laws: what the draws of a sampler are claimed to follow."""

from typing import ClassVar


class Law:
    name: ClassVar[str]
    description: ClassVar[str] = ""
