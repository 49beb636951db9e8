"""Proposing N, S and V labels from shape and timing."""

from hrvstudio.heartbeat.classes.proposal import Proposal, propose_labels

__all__ = ["Proposal", "propose_labels"]
