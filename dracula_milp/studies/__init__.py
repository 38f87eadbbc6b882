"""Many solves at once: gaps, paths and sweeps, here or on a Dask cluster."""
