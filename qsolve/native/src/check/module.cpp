#include <nanobind/nanobind.h>

void bind_lrat(nanobind::module_& m);

NB_MODULE(QSOLVE_MODULE, m) {
  bind_lrat(m);
}
