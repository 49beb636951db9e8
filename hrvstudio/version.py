"""What the application says of itself, wherever it names itself."""

__version__ = "0.1.0"

NAME = "HRV Studio"
DISCLAIMER = "For research and review. Not a medical device."
