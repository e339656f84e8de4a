"""What is known of a network, as arrays: the outcome of each pair, and any covariates."""
