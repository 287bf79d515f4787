"""What runs beside student code. It knows no answer, and imports nothing else of the grader."""
