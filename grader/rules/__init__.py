"""What a scheme can accept or look for, as plain data that the student kit can carry."""
