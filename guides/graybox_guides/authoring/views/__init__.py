"""The admin's own pages. They speak HTTP, and leave every change to `actions`."""
