"""The fast path. It only spares work that would certainly find nothing; the closures stay the one source of findings.

`matcher` turns a transaction's text into its segments' shapes, with patterns that check all that a segment must satisfy
by itself and capture the few facts that the other rules read. `lessons` remember on which facts each step's closure
finds nothing. `gate` passes an outline of shapes that needs no step at all, and `examining` runs those that any other
needs.

Every pattern has one way at most to match any text, so matching takes linear time. None holds an analyst's pattern.
"""
