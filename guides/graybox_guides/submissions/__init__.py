"""What every form of the admin can rely on: it takes effect once, and what was typed outlives an expired session."""
