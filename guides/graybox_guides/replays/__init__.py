"""Impact replay: a draft and the version that it replaces judge the same transactions, on the workers that run jobs."""
