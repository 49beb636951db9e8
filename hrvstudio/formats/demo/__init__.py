"""A simulated Holter recording, made at run time. No patient is behind it."""
