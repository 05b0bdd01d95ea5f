"""The formats that other planning tools keep to themselves, which MPXJ translates."""
