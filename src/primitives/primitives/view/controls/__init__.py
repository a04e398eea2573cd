"""The groups of controls on the page. Each shows some state, and issues commands."""
