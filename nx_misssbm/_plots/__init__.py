"""Pictures of results. matplotlib is optional: without it, only drawing one is an error."""
