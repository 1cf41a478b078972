"""Work in child processes, which can be stopped even inside a long call into C."""
