"""Everything that a plugin needs. The built-in plugins use nothing else of the core."""

from rngbattery._block import Block, Reading
from rngbattery._hookspecs import hookimpl
from rngbattery._integration.integral import Integral
from rngbattery._integration.moments import Moments
from rngbattery._intrinsics import multiply_high, popcount, trailing_zeros
from rngbattery._kernels import kernel
from rngbattery._kinds.estimator import Estimator
from rngbattery._kinds.function_generator import function_generator
from rngbattery._kinds.function_test import function_test
from rngbattery._kinds.generator import Generator
from rngbattery._kinds.report_format import ReportFormat
from rngbattery._kinds.share import Share
from rngbattery._kinds.suite import Suite
from rngbattery._kinds.test import NotApplicable, NotEnoughData, Outcome, Test
from rngbattery._kinds.transform import Transform, Uniforms
from rngbattery._plots import Plot, Series
from rngbattery._resolution import Resolution
from rngbattery._sources.base import SourceInfo
from rngbattery._specs import integer_parameter
from rngbattery._units import KIB, MIB, format_bytes

__all__ = [
    "KIB",
    "MIB",
    "Block",
    "Estimator",
    "Generator",
    "Integral",
    "Moments",
    "NotApplicable",
    "NotEnoughData",
    "Outcome",
    "Plot",
    "Reading",
    "ReportFormat",
    "Resolution",
    "Series",
    "Share",
    "SourceInfo",
    "Suite",
    "Test",
    "Transform",
    "Uniforms",
    "format_bytes",
    "function_generator",
    "function_test",
    "hookimpl",
    "integer_parameter",
    "kernel",
    "multiply_high",
    "popcount",
    "trailing_zeros",
]
