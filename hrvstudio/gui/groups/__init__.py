"""Views in which many beats are selected, looked through and changed together."""
