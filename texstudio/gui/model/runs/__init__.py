"""Runs on workers: starting, recording, replaying and inspecting them."""
