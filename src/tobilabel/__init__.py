"""ToBI tones and break indices for Praat TextGrids."""
