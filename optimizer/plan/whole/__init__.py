"""From stage 2's fractional volumes to whole cases."""
