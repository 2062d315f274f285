"""Training a user: protocols and simulation. Public through ``geobci``."""
