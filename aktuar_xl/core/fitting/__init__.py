"""Private. Maximum-likelihood fits of claim sizes and counts, to truncated and censored data."""
