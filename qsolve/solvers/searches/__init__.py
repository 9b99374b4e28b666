"""The counterexample loop, and what each search adds to it."""
