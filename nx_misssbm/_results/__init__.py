"""`Fit`, `Links` and `Estimates`: their summaries, diagnostics, attributes and pickles."""
