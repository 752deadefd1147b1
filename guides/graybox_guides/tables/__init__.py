"""Reference tables that staff upload, for the rules to consult in calls with certain API keys."""
