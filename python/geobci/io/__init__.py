"""Recordings on disk and streams over Lab Streaming Layer. Public through ``geobci``."""
