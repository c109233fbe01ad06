"""A model's VaR and ES: each cell's on a lattice, and the total under the model's dependence."""
