"""The views that share the time axis: overview, tachogram and signal strip."""
