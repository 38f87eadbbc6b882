"""What runs in the solver's worker, and the findings that it sends back."""
