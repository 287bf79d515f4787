"""What people decided, and the sheet in which they say so."""
