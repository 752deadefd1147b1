"""What all work on a worker shares: the broker, leases, attempts and the storage.

The database says what is to be done and what has been. The queue only wakes workers, and may lose or repeat calls.
"""
