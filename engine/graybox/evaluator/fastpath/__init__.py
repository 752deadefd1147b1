"""Skip the checks that would certainly find nothing. Only the evaluator makes findings.

`matcher` turns a transaction's text into its segments' shapes, with patterns that check all that a segment must satisfy
by itself and capture the few facts that the other rules read. `rule_cache` remembers on which facts each rule finds
nothing. `fast_path` passes a transaction whose shapes need no rule at all, and `partial_run` runs the rules that any
other needs. docs/architecture.md has an example.

Every pattern has one way at most to match any text, so matching takes linear time. None holds an analyst's pattern.
"""
