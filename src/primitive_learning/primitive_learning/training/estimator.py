"""Learning and naming clips in the manner of scikit-learn."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_core.primitive import NONE
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer


class PrimitiveClassifier(ClassifierMixin, BaseEstimator):
    """A classifier whose samples are `Motion`s of any length, each holding one movement.

    Clips labelled "none" become the library's background, and are not a class.

    Args:
        method: The `Recognizer`'s: "filter" or "histogram".

    Attributes:
        classes_: The labels, sorted.
        library_: What was learnt, ready to save or to perform.
        recognizer_: A `Recognizer` of that library, for continuous streams.
    """

    def __init__(self, method: str = "filter") -> None:
        self.method = method

    def fit(self, X: Sequence[Motion], y: ArrayLike) -> PrimitiveClassifier:
        """Learn a primitive for each label, and return this classifier.

        Args:
            X: The clips.
            y: (clips,) their labels.
        """
        labels = np.asarray(y)
        if labels.shape != (len(X),):
            raise InputError(f"{len(X)} clips need as many labels, not shape {labels.shape}")
        clips: dict[str, list[Motion]] = {}
        for clip, label in zip(X, labels, strict=True):
            clips.setdefault(str(label), []).append(clip)
        self.classes_ = np.unique(labels[labels.astype(str) != NONE])
        examples = {str(label): clips[str(label)] for label in self.classes_}
        self.library_ = learn_library(examples, clips.get(NONE, ()))
        self.recognizer_ = Recognizer(self.library_, self.method)
        return self

    def predict_proba(self, X: Sequence[Motion]) -> Array:
        """The probability of each class.

        Args:
            X: The clips.

        Returns:
            (clips, classes), in the order of `classes_`.
        """
        check_is_fitted(self)
        rows = [self.recognizer_.clip_probabilities(clip) for clip in X]
        return np.reshape(rows, (len(X), len(self.classes_)))

    def predict(self, X: Sequence[Motion]) -> NDArray[np.generic]:
        """The most probable class.

        Args:
            X: The clips.

        Returns:
            (clips,) labels from `classes_`.
        """
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]
