"""WooCommerce's exports as inputs."""
