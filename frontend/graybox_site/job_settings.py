"""The settings of batch jobs: the broker, the storage and how long data is kept."""
