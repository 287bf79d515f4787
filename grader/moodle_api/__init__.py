"""Moodle's web services: `pull` fetches the work, and `push` sends the grades back."""
