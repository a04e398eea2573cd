"""What a robot is: its URDF, dynamics, limbs, gains and collision shapes."""
