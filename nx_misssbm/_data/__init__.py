"""From a graph's flags and attributes to what a model sees: the observation and its covariates."""
