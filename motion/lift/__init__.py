"""The default lift detector: physics gives cues, a small network weighs them, rules announce strokes."""
