"""Each paper's system as a list of streams, and the tuning of its one free weight for each task."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tobilabel._errors import InputError
from tobilabel._models.names import Variant
from tobilabel._models.observation import Example
from tobilabel._models.papers.baselines import FestivalStream, StressStream
from tobilabel._models.stream import Stream
from tobilabel._models.system import Mix, System
from tobilabel._models.views import HISTORY, VIEWS, targets
from tobilabel._pipeline import best_labelling
from tobilabel._training.papers.streams import fit_classifier, fit_context_hmms, fit_transducer, fit_word_hmms
from tobilabel._training.tuning import split

_VIEWS = {"separate": ("accent", "boundary"), "joint": ("joint",), "three-way": ("accent", "phrasing")}
# The HMMs' weights to try, on log likelihoods per frame.
_GAMMAS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0)
_TUNING_FOLDS, _MAX_TUNING_WORDS = 4, 8000
_TEXT, _HMM = "text", "hmm"


@dataclass(frozen=True)
class _Recipe:
    """How to fit one stream. Equal recipes give one stream, which their systems share."""

    fit: Callable[..., Stream]
    settings: tuple[Hashable, ...]
    listens: bool = False


def _recipes(name: str, variant: Variant) -> dict[str, _Recipe]:
    views = _VIEWS[variant.labels or "separate"]

    def classifier(*, order: int = 0, chained: bool = False) -> _Recipe:
        settings = (views, tuple(variant.features or ()), variant.window or 1, order, chained)
        return _Recipe(fit_classifier, settings, listens=order > 0)

    word_hmms = _Recipe(fit_word_hmms, (views, variant.states), listens=True)
    transducer = _Recipe(fit_transducer, (variant.order,))
    return {
        "majority": {},
        "lexical-stress": {_TEXT: _Recipe(lambda _: StressStream(), ())},
        "festival": {_TEXT: _Recipe(lambda _: FestivalStream(), ())},
        "maxent-syntax": {_TEXT: classifier()},
        "maxent-acoustic": {"acoustics": classifier(order=variant.order or 0)},
        "maxent-combined": {"both": classifier(order=variant.order or 0), _TEXT: classifier()},
        "hmm": {_HMM: word_hmms},
        "maxent-hmm": {_TEXT: classifier(), _HMM: word_hmms},
        "crf": {_TEXT: classifier(chained=True)},
        "pos-transducer": {_TEXT: transducer},
        "transducer-hmm": {
            _TEXT: transducer,
            _HMM: _Recipe(fit_context_hmms, (variant.states,), listens=True),
        },
    }[name]


def fit_paper_system(name: str, examples: Sequence[Example], variant: Variant) -> System:
    return Fitter(examples).system(name, variant)


class Fitter:
    """Fits systems to one set of examples, and to nothing else."""

    def __init__(self, examples: Sequence[Example]) -> None:
        self._examples = [example for example in examples if example.labels]
        self._heard = [example for example in self._examples if example.observation.frames is not None]
        self._streams: dict[_Recipe, Stream] = {}

    def system(self, name: str, variant: Variant) -> System:
        if name == "trees":
            from tobilabel._training.papers.trees import fit_trees

            return fit_trees(self._examples)
        recipes = _recipes(name, variant.of(name))
        if not self._heard and any(recipe.listens for recipe in recipes.values()):
            raise InputError(
                f'The system "{name}" learns from audio, and the training files have none that can be used. '
                "Give it audio, or choose a system that reads the words alone, such as maxent-syntax or crf."
            )
        system = self._untuned(recipes)
        if _HMM in recipes:
            return replace(system, mix=self._tuned_mix(recipes, system.mix))
        return system

    def _untuned(self, recipes: Mapping[str, _Recipe]) -> System:
        for recipe in recipes.values():
            if recipe not in self._streams:
                examples = self._heard if recipe.listens else self._examples
                self._streams[recipe] = recipe.fit(examples, *recipe.settings)
        streams = {role: self._streams[recipe] for role, recipe in recipes.items()}
        weights = {role: dict.fromkeys(stream.views, 1.0) for role, stream in streams.items()}
        if "both" in streams:
            # One classifier over all the features cannot do without audio. The syntax alone stands in.
            return System(streams, Mix({"both": weights["both"]}), Mix({_TEXT: weights[_TEXT]}))
        if not streams or list(streams) == [_HMM]:
            views = weights.get(_HMM, _VIEWS["separate"])
            return System(streams, Mix(weights, {view: self._log_prior(view) for view in views}))
        scored = {view for by_view in weights.values() for view in by_view}
        accents_only = scored <= {"accent", HISTORY}
        return System(streams, Mix(weights, {"boundary": (0.0, -20.0)} if accents_only else {}))

    def _log_prior(self, view: str) -> tuple[float, ...]:
        classes = np.concatenate([targets(example.labels, view) for example in self._examples])
        counts = np.bincount(classes, minlength=len(VIEWS[view].classes)) + 0.5
        return tuple(np.log(counts / counts.sum()).round(4).tolist())

    @cached_property
    def _trial(self) -> tuple["Fitter", list[Example]] | None:
        """A fitter that is kept from some of the speakers with audio, and their examples."""
        groups = split(self._heard, _TUNING_FOLDS)
        if len(groups) < 2:
            return None
        held_out = [self._heard[i] for i in groups[-1]]
        unseen = set(map(id, held_out))
        every = -(-sum(len(example.labels) for example in held_out) // _MAX_TUNING_WORDS)
        return Fitter([example for example in self._examples if id(example) not in unseen]), held_out[::every]

    def _tuned_mix(self, recipes: Mapping[str, _Recipe], mix: Mix) -> Mix:
        """For each task, the weight of the HMMs under which held-out labels are most probable."""
        if self._trial is None:
            return mix
        fitter, held_out = self._trial
        system = fitter._untuned(recipes)
        views = list(mix.weights[_HMM])
        log_probability = np.zeros((len(views), len(_GAMMAS)))
        for example in held_out:
            evidence, words = system.evidence(example.observation, system.mix), len(example.labels)
            tasks = ["accent" if view == HISTORY else view for view in views]
            wanted = [targets(example.labels, task) for task in tasks]
            for g, gamma in enumerate(_GAMMAS):
                trial = replace(system.mix, weights={**mix.weights, _HMM: dict.fromkeys(views, gamma)})
                decoding = best_labelling(evidence, system, trial, words)
                for v, task in enumerate(tasks):
                    chances = decoding.probabilities(task)[np.arange(words), wanted[v]]
                    log_probability[v, g] += np.log(np.maximum(chances, 1e-6)).sum()
        best = {view: _GAMMAS[g] for view, g in zip(views, log_probability.argmax(axis=1), strict=True)}
        return replace(mix, weights={**mix.weights, _HMM: best})
