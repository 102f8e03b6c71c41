"""Readers of scans, climate files and arrays, which honour their headers and need no ParaView."""
