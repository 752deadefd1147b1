"""Find the mistakes in a guide that compiles, and measure how much of it some transactions exercise."""
