"""Read X12 into envelopes and transactions, check its syntax, and write the 997 and TA1. Knows no guide."""
