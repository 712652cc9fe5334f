"""The integration beside a plain light, on the same fake bus and in one run."""
