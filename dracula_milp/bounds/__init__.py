"""What proves compressions: first-order bounds and their certificates."""
