"""The fitted network, and what is read from it: `Fit`, its summary, rankings and draws."""
