"""What each API key has sent before, for the keys that have opted in."""
