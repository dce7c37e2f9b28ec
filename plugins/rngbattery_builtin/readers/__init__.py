"""The built-in readers. Each imports its library only when it meets a file of its kind."""

from rngbattery.plugin import Reader
from rngbattery_builtin.readers.json import Json, JsonLines
from rngbattery_builtin.readers.mat import Mat
from rngbattery_builtin.readers.npz import Npz
from rngbattery_builtin.readers.wav import Wav
from rngbattery_builtin.readers.xlsx import Xlsx

READERS: list[type[Reader]] = [JsonLines, Json, Npz, Xlsx, Mat, Wav]
