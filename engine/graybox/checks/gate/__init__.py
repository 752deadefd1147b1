"""The fast path. It only spares work that would certainly find nothing; the closures stay the one source of findings.

Regular expressions, made from the guide's model, check all that a segment must satisfy by itself. They also capture the
few facts that the other rules read. A rule gives the same answer on the same facts, so its closure runs the first time
that they come, and the gate remembers that it found nothing.

Every pattern has one way at most to match any text, so matching takes linear time. None holds an analyst's pattern.
"""
