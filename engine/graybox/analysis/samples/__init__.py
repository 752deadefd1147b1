"""Test transactions, made from a guide alone. Each has been through the validator, and is the same on every run."""

from graybox.analysis.samples.generator import generate
from graybox.analysis.samples.sample_set import Missing, Sample, SampleSet

__all__ = ["Missing", "Sample", "SampleSet", "generate"]
