"""From a plan and a submission to a result."""
