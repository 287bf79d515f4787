"""What runs beside student code. It knows no answer, and imports only ``model``'s plain data."""
