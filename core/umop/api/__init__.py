"""What users hold and call: `load`, `solve`, a `Result` and its `Plan`."""
