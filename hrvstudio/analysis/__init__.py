"""The plugin contract, the discovery of plugins, and running them."""
