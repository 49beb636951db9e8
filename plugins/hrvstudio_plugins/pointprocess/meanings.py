"""What each feature means, for the data dictionary."""

MEANINGS = {
    "ks": "Goodness of fit: the Kolmogorov-Smirnov distance from uniform of the intervals, each rescaled by its "
    "predicted distribution. Lower is better.",
    "ks_band": "1.36 / √n for n tested intervals. A KS distance above it rejects the model at the 5% level.",
    "poor_fit_pct": "The percentage of the tested time that lies in blocks which the model fits badly.",
    "correlated_lags_pct": "The percentage of 60 lags at which the rescaled intervals are autocorrelated beyond 1.96 "
    "/ √n. About 5 for a good fit.",
    "not_converged_pct": "The percentage of time steps at which the maximum-likelihood fit did not converge.",
    "order": "The number of earlier intervals in the autoregression. It describes the measurement and not the heart.",
    "mu_ms": "The median over time of the predicted mean of the next interval, in a local inverse Gaussian model.",
    "sigma_ms": "The median over time of the predicted standard deviation of the next interval, in a local inverse "
    "Gaussian model.",
    "heart_rate_bpm": "The median over time of the heart rate that the local model expects.",
    "heart_rate_sd_bpm": "The median over time of the standard deviation of the heart rate that the local model "
    "predicts.",
    "vlf_ms2": "The median over time of the variance of the intervals at very low frequencies, in the local model's "
    "spectrum.",
    "lf_ms2": "The median over time of the variance of the intervals at low frequencies, in the local model's "
    "spectrum.",
    "hf_ms2": "The median over time of the variance of the intervals at high frequencies, in the local model's "
    "spectrum.",
    "lf_hf": "The median over time of low- over high-frequency power, in the local model's spectrum.",
}
