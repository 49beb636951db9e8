"""HRV Studio: review heartbeats and analyse their variability."""
