"""Where submissions are marked: on this machine's threads, or on a cluster."""
