#include "tools/python/native/operations.h"

namespace qel::python {

void tell_version(const Request& /*request*/, Reply& reply) { reply.add("version", QEL_VERSION); }

void tell_if_stored(const Request& request, Reply& reply) {
  if (store::Database::is_database(request.text("input"))) reply.add("stored", 1);
}

}  // namespace qel::python
