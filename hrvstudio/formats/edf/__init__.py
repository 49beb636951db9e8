"""The European Data Format, its 24-bit twin BDF, and the extensions EDF+ and BDF+."""
