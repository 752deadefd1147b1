"""Compile a Guide into a validator, and run it on transactions. A validator holds no state, so threads can share it."""
