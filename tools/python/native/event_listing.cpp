// Lists a database's events as the columns that event_reading.cpp reads back verbatim.
#include <algorithm>

#include "runtime/formats/night/plain_table.h"
#include "tools/python/native/columns.h"
#include "tools/python/native/operations.h"
#include "tools/qel/plain_rows.h"

namespace qel::python {
namespace {

void fill_recording(const tool::PlainRows& rows, const formats::EventList& list, Chunk& chunk) {
  rows.for_each(list, [&](const tool::PlainRows::Row& row) {
    chunk.next().text(list.recording().subject);
    chunk.next().text(row.label);
    chunk.next().value_once(row.event.start);
    chunk.next().value_once(row.event.end);
    chunk.next().text(name_of(row.event.closed));
    for (const std::optional<Value>& item : row.fields) {
      item ? chunk.next().value_once(*item) : chunk.next().none();
    }
    chunk.end_row();
  });
}

}  // namespace

// Of `count` recordings from `first` on.
void list_events(const Request& request, Reply& reply) {
  const store::Database database = request.database("database");
  const tool::PlainRows rows(database, true);
  engine::Columns headings = {{"subject", Kind::kSubject},
                              {"label", Kind::kText},
                              {"start", Kind::kValue},
                              {"end", Kind::kValue},
                              {"closed", Kind::kText}};
  for (const std::string& name : rows.names()) headings.push_back({name, Kind::kValue});
  headings.push_back({std::string(formats::kStartTimeColumn), Kind::kValue});
  Table table(false);
  table.begin(headings);
  size_t first = request.number("first");
  size_t left = request.number("count");
  send_findings(database, first, left, reply);
  for (const store::Segment& segment : database.segments()) {
    for (size_t i = first; i < segment.size() && left > 0; ++i, --left) {
      const formats::EventList list(segment.read(i));
      table.add_chunk([&](Chunk& chunk) { fill_recording(rows, list, chunk); })();
    }
    first -= std::min(first, segment.size());
  }
  std::move(table).send(reply);
}

}  // namespace qel::python
