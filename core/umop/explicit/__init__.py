"""State-by-state execution of a Problem. It shares no code with the encoder, so each checks the other."""
