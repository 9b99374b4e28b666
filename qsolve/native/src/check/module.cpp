#include <nanobind/nanobind.h>

NB_MODULE(QSOLVE_MODULE, m) { (void)m; }
