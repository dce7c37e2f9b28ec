#!/bin/sh
# Makes the sample reports again, and the README's picture of one: sh reports/samples/make.sh
set -eu
cd "$(dirname "$0")"

fails() { "$@" || [ $? -eq 1 ]; }

fails rngbattery run randu --seed 1 --report randu.html --report randu.md
fails rngbattery run randu --seed 1 --test spectral --test gap --test ks \
    --report randu-short.json --report randu-short.xml
rngbattery run pcg64dxsm --seed 1 --report pcg64dxsm.html
fails rngbattery compare randu minstd xorshift32 mt19937 pcg64dxsm --suite quick --seed 1 \
    --report comparison.html

python - <<'PYTHON'
import rngbattery
from scipy import stats

def sum_of_twelve(rng, size):
    return rng.random((size, 12)).sum(axis=1) - 6

rngbattery.check_sampler(sum_of_twelve, stats.norm(), n=10**6, seed=1).save("sampler.html")
PYTHON

PYTHONPATH=../../tests python -B - <<'PYTHON'
from pathlib import Path
from reports.browser import CHROMIUM, chromium

if CHROMIUM:
    picture = Path("../../docs/images/report.png").resolve()
    chromium(Path("randu.html"), f"--screenshot={picture}", "--window-size=940,772")
PYTHON
