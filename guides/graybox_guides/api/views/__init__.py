"""The API's routes. They speak HTTP and leave the judging to the engine."""
