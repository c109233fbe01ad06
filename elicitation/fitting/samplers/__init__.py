"""Bayesian fits: sequential Monte Carlo for the spliced laws, and Gibbs sampling for the mixtures."""
