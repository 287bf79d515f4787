"""The marking desk: pages on which people mark, served to this machine alone."""
