"""Fitting the papers' systems."""

from tobilabel._training.papers.systems import Fitter, fit_paper_system

__all__ = ["Fitter", "fit_paper_system"]
