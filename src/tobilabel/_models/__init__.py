"""Streams, systems, the decoder and the model file."""
