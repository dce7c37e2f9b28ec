"""Everything that a plugin needs. The built-in plugins use nothing else of the core."""

from rngbattery._basics.specs import integer_parameter
from rngbattery._basics.units import KIB, MIB, format_bytes
from rngbattery._kernels.decorator import kernel
from rngbattery._kernels.intrinsics import multiply_high, popcount, trailing_zeros
from rngbattery._model.block import Block, Reading
from rngbattery._model.components.entropy_estimator import EntropyEstimator, Symbols
from rngbattery._model.components.estimator import Estimator
from rngbattery._model.components.function_generator import function_generator
from rngbattery._model.components.function_test import function_test
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.known_generator import KnownGenerator
from rngbattery._model.components.law import Law, Screened, View
from rngbattery._model.components.law_test import LawTest
from rngbattery._model.components.reader import Reader, Sheet
from rngbattery._model.components.report_format import ReportFormat
from rngbattery._model.components.share import Share
from rngbattery._model.components.suite import Suite
from rngbattery._model.components.test import NotApplicable, NotEnoughData, Outcome, Test
from rngbattery._model.components.transform import Transform, Uniforms
from rngbattery._model.integral.integral import Integral
from rngbattery._model.integral.moments import Moments
from rngbattery._model.plots import Plot, Series
from rngbattery._model.report.outline import Outline
from rngbattery._model.report.table import Table
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._plugins.hookspecs import hookimpl
from rngbattery._sources.container.stored_array import StoredArray

__all__ = [
    "KIB",
    "MIB",
    "Block",
    "EntropyEstimator",
    "Estimator",
    "Generator",
    "Integral",
    "KnownGenerator",
    "Law",
    "LawTest",
    "Moments",
    "NotApplicable",
    "NotEnoughData",
    "Outcome",
    "Outline",
    "Plot",
    "Reader",
    "Reading",
    "ReportFormat",
    "Resolution",
    "Screened",
    "Series",
    "Share",
    "Sheet",
    "SourceInfo",
    "StoredArray",
    "Suite",
    "Symbols",
    "Table",
    "Test",
    "Transform",
    "Uniforms",
    "View",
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
