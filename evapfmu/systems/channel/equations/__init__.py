"""The balances of one segment of a channel, which stand for all."""
