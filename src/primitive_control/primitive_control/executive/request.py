"""The director's inputs, under their earlier import path."""

from primitive_control.planning.request import Request as Request
from primitive_control.planning.request import Start as Start
