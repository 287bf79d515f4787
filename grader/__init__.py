"""An autograder for numerical coursework."""
