"""The rules that carry data from one version of the dictionary to another."""
