"""From a code to bounds on its distance: what is known, what to try next, and where it runs."""
