"""What the mould decides: whether the cured wall fits, and whether its lobe rolls freely at the least pressure."""
