"""The game's screens. They show what care/ has decided, and pass on what people do."""
