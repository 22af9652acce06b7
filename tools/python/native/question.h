#pragma once

#include <optional>

#include "tools/engine/engine.h"
#include "tools/python/native/message.h"

namespace qel::python {

// A formula or measures, put to a database. That may be one part of a `whole`, such as a worker's
// segments: names and the wildcard then still mean what they do in the whole.
class Question {
 public:
  Question(const Request& request, engine::Answer answer);

  const store::Database& part() const { return part_; }
  const store::Database& whole() const { return whole_; }
  const engine::Request& settings() const { return settings_; }
  // Only the first part reports what is true of them all.
  bool is_first_part() const { return !request_.has("later_part"); }

  frontend::Source source() const;
  frontend::Lowered lower() const;
  // Both add the notes on the names that the program uses.
  scan::Query compile(const ir::Program& program, Reply& reply) const;
  scan::Query compile(Reply& reply) const { return compile(lower().program, reply); }
  // Adds the notes on a formula that selects a cohort, too.
  scan::Query compile_criterion(const ir::Program& program, Reply& reply) const;
  void check_criterion(const scan::Query& query, Reply& reply) const;

 private:
  const Request& request_;
  store::Database part_;
  store::Database whole_;
  engine::Request settings_;
};

// Python adds up the counts of all parts, and then has describe_counts put them into words.
void add_counts(const scan::Summary& summary, Reply& reply);

}  // namespace qel::python
