"""What every kind of scenario has: its keys and values, its result, and what a kind must offer."""
