"""How much entropy a noise source has, by NIST SP 800-90B."""
