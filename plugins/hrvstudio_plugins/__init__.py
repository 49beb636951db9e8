"""The analyses that ship with HRV Studio, one folder each. They use `hrvstudio.plugin` and nothing else."""
