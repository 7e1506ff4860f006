"""Our own sensor node: its frames, the station's end of the link, and a node in software."""
