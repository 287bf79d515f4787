"""A student's work while it is marked: which function is which, and what each fault costs."""
