"""What Graybox remembers from one call to the next, if it is given a store."""
