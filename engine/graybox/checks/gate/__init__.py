"""The fast path. It can only say "certainly nothing to report"; the closures stay the one source of findings.

Regular expressions, made from the guide's model, check all that a segment must satisfy by itself. They also capture the
few facts that the other rules read. Loops with the same facts get the same verdict from those rules, so the closures
judge each combination of facts once, and the gate remembers what they left unchecked.

Every pattern has one way at most to match any text, so matching takes linear time. None holds an analyst's pattern.
"""
