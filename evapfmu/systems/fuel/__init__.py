"""Spent-fuel pools."""
