#include "tools/qel/plain_rows.h"

#include "runtime/formats/night/editing.h"
#include "runtime/formats/text/clock.h"

namespace qel::tool {

PlainRows::PlainRows(const store::Database& database, bool timed) : timed_(timed) {
  for (const auto& names : {database.attribute_names(), database.covariate_names()}) {
    for (const std::string& name : names) {
      if (places_.emplace(name, names_.size()).second) names_.push_back(name);
    }
  }
}

void PlainRows::for_each(const formats::EventList& list,
                         const std::function<void(const Row&)>& visit) const {
  const Recording& recording = list.recording();
  std::vector<std::optional<Value>> fields(names_.size() + (timed_ ? 1 : 0));
  const auto finish_row = [&](std::string_view label, std::string_view spelling,
                              const Event& event) {
    visit({label, spelling, event, fields});
    for (std::optional<Value>& field : fields) field.reset();
  };
  for (const auto& [name, value] : recording.covariates) fields[places_.at(name)] = value;
  if (recording.start) fields.back() = formats::to_iso(*recording.start);
  for (const Gap& piece : list.covered()) {
    finish_row(kRecordingLabel, kRecordingLabel, {piece.start, piece.end});
  }
  for (const uint32_t index : list.order()) {
    for (const Attribute& attribute : list.attributes(index)) {
      fields[places_.at(recording.texts[attribute.name])] = formats::value_of(recording, attribute);
    }
    const Event& event = recording.events[index];
    finish_row(recording.labels[event.label], list.spelling(event), event);
  }
}

}  // namespace qel::tool
