"""The balances of basins and of a hall, put together from parts."""
