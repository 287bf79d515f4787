"""What an assignment's author writes: questions, items and the inputs to draw."""
