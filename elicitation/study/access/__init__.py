"""Who takes part, how they sign in, and what each may do."""
