"""The pages for trading partners: the catalogue, each guide, its redlines and its inspector."""
