"""Choosing plugins and running them: the registry, a task, a race."""
