"""The review queue: findings to step through and decide by keyboard."""
