"""Draft the reject of an invalid request, as its guide says."""
