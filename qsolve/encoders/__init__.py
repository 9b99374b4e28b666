"""Problems as Boolean models, and models as CNF, WCNF or CP-SAT."""
