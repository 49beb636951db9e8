"""A lab's trained model: saving it, loading it and applying it, with NumPy alone."""

from hrvstudio.study.models.applying import Prediction, apply_model, as_plugin
from hrvstudio.study.models.loading import load_model
from hrvstudio.study.models.model import Model

__all__ = ["Model", "Prediction", "apply_model", "as_plugin", "load_model"]
