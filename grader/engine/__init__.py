"""Plans a whole scheme, and marks a whole submission, with each item's kind."""
