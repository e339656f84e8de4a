"""Variational EM for one model, which is a law of the edges under a sampling design."""
