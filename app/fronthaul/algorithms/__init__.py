"""The methods, on integers alone: `link` for one shared link, `network` for any, and `kernels` under both."""
