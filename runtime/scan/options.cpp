#include "runtime/scan/options.h"

#include <fmt/core.h>

#include "runtime/base/duration.h"

namespace qel::scan {

Rational read_setting(std::string_view what, std::string_view text) {
  if (text.ends_with("/1h") || text.ends_with("/1min")) {
    throw InputError(
        fmt::format("{}: '{}' is a fraction with a unit, not a rate; give a rate as a plain number",
                    what, text));
  }
  if (std::optional<Rational> value = parse_duration(text)) return *std::move(value);
  throw InputError(fmt::format(
      "{}: '{}' is not a number of 0 or more; write it as 30, 0.25, 1/3, 500ms, 20s, 10min or 1.5h",
      what, text));
}

}  // namespace qel::scan
