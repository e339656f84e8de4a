"""Variational EM for an edge model under a sampling design, and the search for its best fit."""
