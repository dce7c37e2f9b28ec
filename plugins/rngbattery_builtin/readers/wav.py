"""WAV files of plain samples, as the integers or floats that they hold."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from rngbattery.plugin import Reader, Sheet

_FRAMES = 2**16
# The type to read in, and the bits by which the library shifts a sample to fill it.
_FORMS = {
    "PCM_U8": ("int16", 8),
    "PCM_16": ("int16", 0),
    "PCM_24": ("int32", 8),
    "PCM_32": ("int32", 0),
    "FLOAT": ("float32", 0),
    "DOUBLE": ("float64", 0),
}


class Wav(Reader):
    name = "wav"
    description = "WAV audio of 8 to 32 bits or floats; a channel is a column"

    def recognizes(self, head: bytes) -> bool:
        return re.match(rb"R(?:IF[FX]|F64).{4}WAVE", head, re.DOTALL) is not None

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        import soundfile

        try:
            sound = soundfile.SoundFile(file, "r")
        except soundfile.LibsndfileError as error:
            raise ValueError(error.error_string) from error
        if sound.subtype not in _FORMS:
            raise ValueError(f"its samples are compressed ({sound.subtype_info}). Record plain PCM")
        dtype, shift = _FORMS[sound.subtype]
        blocks = sound.blocks(_FRAMES, dtype=dtype)
        if sound.subtype == "PCM_U8":
            blocks = (((block >> shift) + 128).astype("uint8") for block in blocks)
        elif shift:
            blocks = (block >> shift for block in blocks)
        yield Sheet("", blocks)
