"""Runs the built programs from outside, against a real mosquitto on loopback."""
