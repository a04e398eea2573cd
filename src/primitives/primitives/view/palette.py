"""The colours of the page and of films, as 0–255 RGB."""

Colour = tuple[int, int, int]

PERSON: Colour = (224, 164, 118)
PERSON_CLOTHES: Colour = (58, 134, 140)
GHOST: Colour = (255, 186, 48)
REPLAY: Colour = (92, 124, 250)
SUPPORT: Colour = (105, 219, 124)
FLOOR: Colour = (250, 252, 255)
TARGET: Colour = (224, 49, 49)
NEUTRAL: Colour = (160, 167, 176)
BACKDROP: Colour = (246, 247, 249)
INK: Colour = (33, 37, 41)

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_PRIMITIVES: tuple[Colour, ...] = (
    (0, 114, 178),
    (230, 159, 0),
    (0, 158, 115),
    (204, 121, 167),
    (213, 94, 0),
    (86, 180, 233),
)


def primitive_colour(index: int) -> Colour:
    """The colour of the primitive at this `index` in its library."""
    return _PRIMITIVES[index % len(_PRIMITIVES)]
