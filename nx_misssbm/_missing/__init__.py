"""Ranking and drawing missing pairs, without listing those that a survey leaves implicit."""
