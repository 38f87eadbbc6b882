"""One solve's state, and the driver that takes it through a schedule of stages."""
