"""Plans: how they are built, held and read."""
