"""Signals exported as text: plain tables, and the exports of recording systems."""

from hrvstudio.formats.signal_text.table import read_signal_table

__all__ = ["read_signal_table"]
