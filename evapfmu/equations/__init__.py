"""The vocabulary in which equations are written, and the symbols on which they are traced."""
