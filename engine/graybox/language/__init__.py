"""The guide language: text to statements and back, and a rule to its English sentence. Knows no X12 tables."""
