"""Movements learnt from a few examples, after Viti, Iyengar, Jafari and Bajcsy."""
