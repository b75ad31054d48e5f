"""Fitting. The one package that imports scikit-learn, pomegranate or torch."""
