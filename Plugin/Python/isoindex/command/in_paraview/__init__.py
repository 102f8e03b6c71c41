"""The parts of the command that run in pvpython or pvbatch, with the plugin."""
