"""What is installed: plugins, their guides, and the choice of a guide for each transaction."""
