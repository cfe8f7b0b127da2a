"""Rule text, YAML and bundles, to and from the model."""
