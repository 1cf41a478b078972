"""From a Problem to BDDs, on any back end."""
