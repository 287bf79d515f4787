"""What a student is told about a failure."""
