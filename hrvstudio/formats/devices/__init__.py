"""Beat-to-beat intervals from sports watches and chest straps."""
