"""Test transactions, made from a guide alone. Each has been through the validator, and is the same on every run."""

from graybox.samples.deck import Deck, Missing, Sample
from graybox.samples.generating import generate

__all__ = ["Deck", "Missing", "Sample", "generate"]
