"""One module for each part of the desk, with its pages and the changes made on them."""
