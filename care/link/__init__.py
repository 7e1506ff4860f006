"""The live link between stations and monitors."""
