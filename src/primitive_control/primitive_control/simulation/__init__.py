"""The robot in MuJoCo, and the whole control stack on a stepped clock."""
