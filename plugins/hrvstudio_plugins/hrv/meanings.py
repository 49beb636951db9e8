"""What each feature means, for the data dictionary."""

_SPECTRUM = "By Welch's method, or by the Lomb-Scargle periodogram where the name says so."

MEANINGS = {
    "nn_count": "The number of NN intervals (those between two normal beats) that were used.",
    "mean_nn_ms": "The mean of the NN intervals (those between two normal beats).",
    "mean_hr_bpm": "60,000 divided by the mean interval between normal beats, in ms.",
    "m??_hr_bpm": "The extreme of the rate averaged over a few adjacent NN intervals (those between two normal "
    "beats); by default 5.",
    "sdnn_ms": "The sample standard deviation of the NN intervals (those between two normal beats).",
    "sdann_ms": "The standard deviation of the 5-minute means of the intervals between normal beats.",
    "sdnn_index_ms": "The mean of the 5-minute standard deviations of the intervals between normal beats.",
    "rmssd_ms": "The root mean square of the differences between adjacent NN intervals (those between two normal "
    "beats).",
    "sdsd_ms": "The sample standard deviation of the differences between adjacent NN intervals (those between two "
    "normal beats).",
    "pnn50_pct": "Differences of over 50 ms between adjacent NN intervals (those between two normal beats), as a "
    "percentage of all NN intervals.",
    "triangular_index": "The number of NN intervals (those between two normal beats) over the count in the fullest "
    "bin of their histogram, in bins of 1/128 s.",
    "variance_ms2": "The sample variance of the NN intervals (those between two normal beats).",
    "skewness": "The third standardised moment of the NN intervals (those between two normal beats); 0 for a Gaussian.",
    "kurtosis": "The fourth standardised moment of the NN intervals (those between two normal beats); 3 for a "
    "Gaussian.",
    "*vlf_ms2": "The variance of the normal intervals at very low frequencies, by default 0.003 to 0.04 Hz. "
    f"{_SPECTRUM}",
    "*lf_ms2": f"The variance of the normal intervals at low frequencies, by default 0.04 to 0.15 Hz. {_SPECTRUM}",
    "*hf_ms2": f"The variance of the normal intervals at high frequencies, by default 0.15 to 0.4 Hz. {_SPECTRUM}",
    "*total_power_ms2": f"The sum of the very-low-, low- and high-frequency power. {_SPECTRUM}",
    "*lf_hf_ratio": f"Low-frequency power divided by high-frequency power. {_SPECTRUM}",
    "*lf_nu": f"100 × low-frequency power over the sum of low- and high-frequency power. {_SPECTRUM}",
    "*hf_nu": f"100 × high-frequency power over the sum of low- and high-frequency power. {_SPECTRUM}",
    "sd1_ms": "The standard deviation of (next − this) / √2 over adjacent normal intervals: short-term variability.",
    "sd2_ms": "The standard deviation of (next + this) / √2 over adjacent normal intervals: long-term variability.",
    "dfa_alpha1": "Detrended fluctuation analysis: the slope of log fluctuation on log box size, by default over 4 to"
    " 11 beats. About 0.5 for white noise and 1 for 1/f noise.",
    "dfa_alpha2": "Detrended fluctuation analysis: the slope of log fluctuation on log box size, by default over 12 "
    "to 64 beats. About 0.5 for white noise and 1 for 1/f noise.",
    "sample_entropy": "−ln of the chance that two runs of normal intervals that match for m beats also match at the "
    "next. Higher is less predictable.",
    "deceleration_capacity_ms": "The mean of (x[0] + x[1] − x[−1] − x[−2]) / 4 around each normal interval x[0] that "
    "is up to 5% longer than the one before.",
    "acceleration_capacity_ms": "The mean of (x[0] + x[1] − x[−1] − x[−2]) / 4 around each normal interval x[0] that "
    "is up to 5% shorter than the one before. Usually negative.",
}
