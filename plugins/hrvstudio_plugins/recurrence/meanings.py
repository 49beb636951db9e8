"""What each feature means, for the data dictionary."""

MEANINGS = {
    "m2*": "The mean number of links of a state, in a network that links the signal's states which lie within a "
    "threshold of each other. Its second spectral moment.",
    "m3*": "Closed walks of 3 links per state, in a network that links the signal's states which lie within a "
    "threshold of each other. Higher is more clustered.",
    "m5*": "Closed walks of 5 links per state, in a network that links the signal's states which lie within a "
    "threshold of each other. Higher is more clustered.",
    "threshold": "The distance within which two states are linked, for m2, m3 and m5 without a number; in standard "
    "deviations of the signal.",
    "threshold_*": "The distance within which two states are linked, for the moments with this number; in standard "
    "deviations of the signal.",
    "density_pct": "The percentage of all pairs of states that are linked, for m2, m3 and m5 without a number.",
    "from_channels": "1 if the states are voltages on channels, or 0 if they are runs of intervals.",
    "dimension": "The number of values that make one state. It describes the measurement and not the heart.",
    "states": "The number of states (nodes) in each network. It describes the measurement and not the heart.",
    "networks": "The number of networks whose moments were averaged. It describes the measurement and not the heart.",
}
