"""Guides as documents for trading partners."""
