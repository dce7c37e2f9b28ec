"""Taking out of a text what only surrounds its cells. Lines keep their numbers."""

import re
from collections import Counter
from dataclasses import dataclass

from rngbattery._sources.remarks import Remarks, quoted

_ESCAPE = re.compile(
    rb"\x1b(?:\[[0-?]{,40}[ -/]?[@-~]|\][^\x07\x1b\n]{,200}(?:\x07|\x1b\\)|[(=>c]B?)"
)
_BANNERS = (b"=~=~=~=~=~=~=~=", b"Script started on ", b"Script done on ")
_BANNER = re.compile(b"(?:%s).*" % b"|".join(map(re.escape, _BANNERS)))
_R_INDEX = re.compile(rb"^ *\[\d+,?\] (?= *\S)", re.M)
_NUMBER_SIGN = re.compile(rb"#(?=\d+\b|[0-9a-fA-F]{6}\b)")
_KEY = re.compile(rb"(?<!\w)[A-Za-z_]\w{,30} ?[=:] ?(?= *[-+.]?[0-9A-Za-z])")
_OPENING = re.compile(rb"([^=:]{1,80}[=:] *)?[ \t]*(?:[\w.]{1,40}(?=\())?[\[({](.*)")
# Neither a title, as "[0, 1) draws", nor an accountant's negative number opens a list.
_NO_LIST = re.compile(rb"[\])}]\s*[A-Za-z]|^\([\d.]+\)\s*$")
_QUOTED_OR_KEYWORD = re.compile(r"""(?i)^["']|["']:?$|^(?:true|false|nan)$""")
_NUMBER = re.compile(r"(?i)[-+]?(?:0[xo])?[0-9a-f]*\.?[0-9a-f]+\.?(?:e[-+]\d+)?|-?inf")
_CODE = re.compile(  # What a program prints around a list.
    rb"\b[A-Za-z][\w.]{,40}\(|\b(?:dtype|device)=[\w.':]+|\bshape=\([\d, ]*\)|^unsigned int .*",
    re.M,
)
_SCALAR = re.compile(rb"\b[A-Za-z][\w.]{,40}\(([^][(),]*)\)")
_END_OF_ROW = re.compile(rb"[\])}],")
_FRAMES = b"[](){},;\"'"
_BYTES_TO_JUDGE, _LINES_TO_JUDGE = 2**14, 60


@dataclass
class Cleaning:
    """What the start of a text shows to need cleaning. Calling it cleans one chunk."""

    remarks: Remarks
    keys: tuple[bytes, ...] = ()  # As in `x=1 y=2`, on every line.
    list_opening: bytes | None = None  # What stands before a pasted list, such as `draws = `.
    list_of_rows: bool = False  # All on one line. Each gets a line of its own.
    r_indices: bool = False
    number_signs: bool = False  # As in `roll #7` or `#ff8800`, where they open no comment.

    def __call__(self, text: bytes) -> bytes:
        if b"\x1b" in text:
            text = _ESCAPE.sub(b"", text)
            self.remarks.note("Left out a terminal's colour and cursor codes.")
        has_banner = any(start[:1] in text and start in text for start in _BANNERS)
        if has_banner and (banner := _BANNER.search(text)):
            text = _BANNER.sub(b"", text)
            shown = quoted(banner[0].decode(errors="replace").strip("=~ "))
            self.remarks.note(f"Left out a terminal's banner ({shown}).", "banner")
        if self.r_indices:
            text = _R_INDEX.sub(b"", text)
        if self.number_signs:
            text = _NUMBER_SIGN.sub(b"", text)
        for key in sorted(self.keys, key=len, reverse=True):  # max= before x=
            text = text.replace(key, b" " * key.endswith(b" "))
        if self.list_opening is not None:
            text = text.replace(self.list_opening, b"") if self.list_opening else text
            if self.list_of_rows:
                text = _END_OF_ROW.sub(b"\n", _SCALAR.sub(rb"\1", text))
            if b"(" in text or b"=" in text:
                text = _CODE.sub(b" ", text)
            text = text.translate(bytes.maketrans(_FRAMES, b" " * len(_FRAMES)))
        return text

    @property
    def names(self) -> list[str]:
        return [key.decode().rstrip("=: ") for key in self.keys]


def find_cleaning(sample: bytes, remarks: Remarks) -> Cleaning:
    start = Cleaning(remarks)(sample[:_BYTES_TO_JUDGE])
    breaks = start.count(b"\n")
    cleaning = Cleaning(
        remarks,
        r_indices=len(_R_INDEX.findall(start)) > 1 or re.match(rb" *\[1\] ", start) is not None,
        number_signs=len(_NUMBER_SIGN.findall(start)) >= 0.7 * breaks > 5,
    )
    lines = [line[:1000] for line in cleaning(start).split(b"\n") if line.strip()[:1] not in b"#%"]
    lines = lines[:_LINES_TO_JUDGE]
    cleaning.list_opening = _list_opening(lines)
    if cleaning.list_opening is None:
        cleaning.keys = _keys(lines)
    else:
        ends = (_END_OF_ROW.findall(_SCALAR.sub(b"", line)) for line in lines)
        cleaning.list_of_rows = max(map(len, ends)) > 3
    return cleaning


def _keys(lines: list[bytes]) -> tuple[bytes, ...]:
    if len(lines) < 8:
        return ()
    keys, count = Counter(tuple(_KEY.findall(line)) for line in lines).most_common(1)[0]
    are_hex_bytes = any(re.fullmatch(rb"[0-9a-fA-F]{2}:", key) for key in keys)
    return keys if count >= 0.7 * len(lines) and not are_hex_bytes else ()


def _list_opening(lines: list[bytes]) -> bytes | None:
    for index, line in enumerate(lines[:20]):
        found = _OPENING.match(line)
        if not found or _NO_LIST.search(line[found.start(2) - 1 :]):
            continue
        text = _CODE.sub(b" ", b" ".join([found[2], *lines[index + 1 :]])).decode(errors="replace")
        items = re.findall(r"[^][(){},;\s]+", text)[:200]
        bare = [item for item in items if not _QUOTED_OR_KEYWORD.search(item)]
        numbers = [item for item in bare if _NUMBER.fullmatch(item)]
        opens_well = bare[:1] != items[:1] or (numbers[:1] == bare[:1] and re.search(r"\d", text))
        if opens_well and (len(bare) < len(items) / 3 or len(numbers) >= 0.6 * len(bare) > 0):
            return found[1] or b""
    return None
