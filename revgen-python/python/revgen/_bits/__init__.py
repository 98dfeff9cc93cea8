"""Bit generators: their states, their steps, and the ways to come by one."""
