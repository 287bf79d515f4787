"""From a scheme to a plan: the inputs that everybody gets, and the values expected."""
