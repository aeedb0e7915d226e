"""Judging correlations against measurements, and making measurements from logs."""
