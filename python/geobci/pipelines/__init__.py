"""Settings, calibration, the model file, the decoder and evaluation. Public through ``geobci``."""
