"""The balances of a spent-fuel pool and its building, put together from parts."""
