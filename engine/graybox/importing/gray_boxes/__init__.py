"""Read a gray box's English: its sentences, the situations that it names, and the rules that it states."""
