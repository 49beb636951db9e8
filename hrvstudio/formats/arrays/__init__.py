"""MATLAB and NumPy files: named arrays, among which the signals or the beats must be found."""
