"""The shape of one beat in each lead, as a sum of bell curves (after McSharry et al. 2003)."""

import numpy as np

from hrvstudio.formats.demo.rhythm import Origin
from hrvstudio.model import FloatArray

LEADS = ("II", "V1")
BEFORE_S, AFTER_S = 0.26, 0.6
QT_CHOICES_S = np.arange(0.28, 0.47, 0.002)
_QRS_ONSET_S = -0.04

# Centre in s from the beat's time, width before and after the centre in s, then the height in mV in each lead.
_SINUS_P = ((-0.162, 0.017, 0.018, 0.1, 0.06), (-0.132, 0.017, 0.015, 0.085, -0.055))
_ECTOPIC_P = ((-0.125, 0.018, 0.016, -0.1, 0.08),)
_NARROW_QRS = (
    (-0.024, 0.007, 0.007, -0.1, 0.2),
    (0.0, 0.0105, 0.009, 1.25, -0.2),
    (0.01, 0.01, 0.012, 0.0, -0.75),
    (0.026, 0.008, 0.01, -0.24, -0.05),
)
_DEPOLARISATION = {
    Origin.SINUS: _SINUS_P + _NARROW_QRS,
    Origin.ATRIAL: _ECTOPIC_P + _NARROW_QRS,
    Origin.FIBRILLATION: _NARROW_QRS,
    # From the outflow tract: a left bundle branch block pattern with an inferior axis.
    Origin.RIGHT_VENTRICLE: ((0.0, 0.027, 0.017, 1.6, -1.35), (0.04, 0.014, 0.018, 0.65, -0.5)),
    # From the inferior wall: a right bundle branch block pattern with a superior axis.
    Origin.LEFT_VENTRICLE: (
        (-0.045, 0.013, 0.012, 0.22, 0.25),
        (0.0, 0.018, 0.026, -1.2, 1.15),
        (0.05, 0.014, 0.016, -0.15, 0.3),
    ),
}
# A ventricular beat's T wave is broad and points away from its QRS complex.
_T_HEIGHTS_MV = {Origin.RIGHT_VENTRICLE: (-0.55, 0.5), Origin.LEFT_VENTRICLE: (0.45, -0.4)}
_NARROW_T_HEIGHTS_MV = (0.32, 0.12)
# Its widths, as shares of the QT interval.
_T_RISE, _T_FALL = 0.15, 0.095


def beat_shapes_mv(lead: int, rate_hz: float) -> FloatArray:
    """One lead's beats, indexed by origin, QT choice and sample."""
    times_s = np.arange(-round(BEFORE_S * rate_hz), round(AFTER_S * rate_hz)) / rate_hz
    qt_s = QT_CHOICES_S[:, None]
    shapes = np.zeros((len(Origin), len(QT_CHOICES_S), len(times_s)))
    for origin, waves in _DEPOLARISATION.items():
        for centre_s, rise_s, fall_s, *heights_mv in waves:
            shapes[origin] += heights_mv[lead] * _bell(times_s - centre_s, rise_s, fall_s)
        breadth = 1.25 if origin in _T_HEIGHTS_MV else 1.0
        # The T wave rises more slowly than it falls, and its tangent meets the baseline two widths past its peak.
        rise_s_by_qt, fall_s_by_qt = _T_RISE * breadth * qt_s, _T_FALL * breadth * qt_s
        peak_s = _QRS_ONSET_S + qt_s - 2 * _T_FALL * qt_s
        height_mv = _T_HEIGHTS_MV.get(origin, _NARROW_T_HEIGHTS_MV)[lead]
        shapes[origin] += height_mv * _bell(times_s - peak_s, rise_s_by_qt, fall_s_by_qt)
    return shapes


def _bell(offsets_s: FloatArray, rise_s: float | FloatArray, fall_s: float | FloatArray) -> FloatArray:
    bell: FloatArray = np.exp(-0.5 * (offsets_s / np.where(offsets_s < 0, rise_s, fall_s)) ** 2)
    return bell
