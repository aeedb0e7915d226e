"""A strip of water and the air above it, marched in time and along the surface."""
