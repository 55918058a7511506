"""Starting and stopping the engine through the dual mass's resonance."""
