"""Recognition: which primitive is under way, how far along it is, and how it will go on."""

from primitive_perception.recognition.recognizer import Recognizer
from primitive_perception.recognition.results import Beliefs, Finished, Prediction, Recognition

__all__ = ["Beliefs", "Finished", "Prediction", "Recognition", "Recognizer"]
