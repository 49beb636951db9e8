"""What each feature means, for the data dictionary."""

MEANINGS = {
    "lq1_*": "How far the variability at this time scale comes in bursts: ln mean(L^a) / a − ln mean(L^b) / b of the "
    "wavelet p-leaders L, by default with a = 0.25 and b = 2. At most 0; lower is burstier.",
    "lq2_*": "The symmetric part of the burstiness at this time scale: ln mean(L^a) / a − ln mean(L^b) / b of the "
    "wavelet p-leaders L, by default with a = −2 and b = 2. At most 0; lower is burstier.",
    "*": "A further index of burstiness at this time scale: the sum of ln mean(L^a) / a − ln mean(L^b) / b of the "
    "wavelet p-leaders L, over the chosen pairs of moments (a, b).",
}
