"""What passes between the packages: plain data, its bytes, messages and results."""
