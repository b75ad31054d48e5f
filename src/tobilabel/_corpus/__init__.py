"""Files in, files out: discovery, TextGrids, tier conventions and audio."""
