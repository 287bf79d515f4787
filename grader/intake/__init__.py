"""From the files handed in to the source code that should be marked."""
