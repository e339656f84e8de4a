"""Link prediction: a block model and the neighbourhoods, combined as held-out pairs suggest."""
