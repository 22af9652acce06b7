#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/writers/exporting.h"
#include "runtime/vocabulary/words.h"

namespace qel::tool {

// The plain table's rows. A subject's first `recording` row has its covariates and its start time.
class PlainRows {
 public:
  struct Row {
    std::string_view label;
    std::string_view spelling;  // which import reads back as the label
    Event event;
    std::span<const std::optional<Value>> fields;  // for names(), then the start time if `timed`
  };

  // `timed` must be set if any recording has a start time.
  PlainRows(const store::Database& database, bool timed);

  // Of the attributes and the covariates.
  const std::vector<std::string>& names() const { return names_; }
  void for_each(const formats::EventList& list, const std::function<void(const Row&)>& visit) const;

 private:
  std::vector<std::string> names_;
  TextMap<size_t> places_;
  bool timed_;
};

}  // namespace qel::tool
