"""The isoindex command: a thin layer over the plugin's proxies."""
