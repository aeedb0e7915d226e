"""Co-simulation of our components with other people's FMUs."""
