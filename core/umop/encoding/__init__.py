"""From a Problem to BDDs."""
