"""What each feature means, for the data dictionary."""

MEANINGS = {
    "*_low": "The lower bootstrap confidence limit of the feature whose name this extends.",
    "*_high": "The upper bootstrap confidence limit of the feature whose name this extends.",
    "width": "The range of the local regularity (Hölder) exponents h of the interval series. Wider means that its "
    "roughness changes more from moment to moment.",
    "c1": "The first log-cumulant of the wavelet leaders: the most common regularity exponent of the interval series."
    " Higher is smoother.",
    "c2": "The second log-cumulant of the wavelet leaders: 0 for one kind of roughness throughout, and more negative "
    "the more it varies.",
    "c3": "The third log-cumulant of the wavelet leaders: the asymmetry of the distribution of regularity exponents.",
    "c4": "The fourth log-cumulant of the wavelet leaders: the weight of the tails of the distribution of regularity "
    "exponents.",
    "h_m??": "An end of the range of the local regularity (Hölder) exponents h of the interval series.",
    "last_level": "The coarsest wavelet level j in the fits, a scale of 2^j beats. It describes the measurement and "
    "not the heart.",
}
