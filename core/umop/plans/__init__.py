"""Plans as data: how rules are built, stored and looked up."""
