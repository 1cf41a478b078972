"""What knows nothing of planning: errors, text, files, child processes."""
