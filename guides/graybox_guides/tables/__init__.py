"""Reference tables that staff upload, and that the keys granted them consult."""
