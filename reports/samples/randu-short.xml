<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rngbattery" tests="6" failures="3" errors="0" skipped="0">
  <testsuite name="randu" time="0.076" timestamp="2026-12-21T06:51:06+00:00" tests="6" failures="3" errors="0" skipped="0">
    <properties>
      <property name="verdict" value="FAIL" />
      <property name="source" value="randu" />
      <property name="read as" value="generator of 31-bit values" />
      <property name="seed" value="1" />
      <property name="tested" value="64 KiB in 0.1 s, suite standard" />
      <property name="alpha" value="1e-06 for the whole run, whose p-value is about 0" />
      <property name="command" value="rngbattery run randu --test spectral --test gap --test ks --seed 1" />
    </properties>
    <testcase classname="randu.spectral" name="spectral">
      <failure message="all triples lie on 15 planes, 0.0921 apart (merit 0.0119, below 0.1)">all triples lie on 15 planes, 0.0921 apart (merit 0.0119, below 0.1)
This endangers anything that takes successive values as the coordinates of a point.
Repeat with: rngbattery run randu --test spectral --test gap --test ks --seed 1</failure>
    </testcase>
    <testcase classname="randu.gap" name="gap[low,bits=3]">
      <failure message="p-value 1e-317; a gap of 64 or more between words with 3 low zero bits came up 256 times, where 0.0497 would be usual">p-value 1e-317; a gap of 64 or more between words with 3 low zero bits came up 256 times, where 0.0497 would be usual
This endangers rare-event, queueing and reliability simulations.
Repeat with: rngbattery run randu --test spectral --test gap --test ks --seed 1</failure>
    </testcase>
    <testcase classname="randu.gap" name="gap[low,bits=6]">
      <failure message="p-value 1.6e-12; a gap of 512 or more between words with 6 low zero bits came up 32 times, where 0.0101 would be usual">p-value 1.6e-12; a gap of 512 or more between words with 6 low zero bits came up 32 times, where 0.0101 would be usual
This endangers rare-event, queueing and reliability simulations.
Repeat with: rngbattery run randu --test spectral --test gap --test ks --seed 1</failure>
    </testcase>
    <testcase classname="randu.gap" name="gap[high,bits=3]" />
    <testcase classname="randu.gap" name="gap[high,bits=6]" />
    <testcase classname="randu.ks" name="ks" />
    <system-out>FAIL: 2 tests failed within 64 KiB (3 tests ran): all triples lie on 15 planes, 0.0921 apart (merit 0.0119, below 0.1), which is consistent with IBM's RANDU. This endangers anything that takes successive values as the coordinates of a point. Statistical tests fail too, so simulations are at risk. For simulations use a library's PCG or xoshiro256**, and for secrets the operating system's generator.</system-out>
  </testsuite>
</testsuites>
