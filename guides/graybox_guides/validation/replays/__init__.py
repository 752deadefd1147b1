"""Impact replay: a draft and the version in force judge the same transactions, on the workers that run jobs."""
