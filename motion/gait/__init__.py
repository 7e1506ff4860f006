"""Sacc, SD, IoP and DAPT, the KGA filter and the neural classifier of Energies 2021, 14, 924."""
