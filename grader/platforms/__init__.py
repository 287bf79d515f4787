"""The downloads and gradebooks of learning platforms."""
