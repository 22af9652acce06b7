#include "runtime/formats/layouts/rewriter.h"

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/plain_table.h"

namespace qel::formats {
namespace {

// A line's break becomes a space, so that each row is one line.
void append_tabbed(std::string& row, std::string_view field) {
  const auto is_special = [](char c) { return c == '"' || static_cast<unsigned char>(c) <= '\r'; };
  if (std::ranges::none_of(field, is_special)) {
    row += field;
    return;
  }
  row += '"';
  for (const char c : field) row.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
  row += '"';
}

}  // namespace

Rewriter::Rewriter(std::shared_ptr<LayoutFile> file, const RowSet& set,
                   std::optional<Rational> length)
    : file_(std::move(file)),
      set_(set),
      length_(std::move(length)),
      records_(file_->records(set)),
      choices_(file_->options) {
  choices_.columns.clear();
  choices_.separator = '\t';
  for (const auto& [role, field] : set.roles) add_role(role, field);
  for (const auto& [name, field] : set.attributes) {
    add_column(name, std::string(kAttributePrefix) + name, field);
  }
  add_other_columns();
  if (choices_.columns.erase(std::string(kStageRole)) > 0) {
    choices_.columns.try_emplace("label", kStageRole);
  }
  choose_filling();
  fields_.resize(columns_.size());
}

// A heading is kept where it can be, as it may give a unit.
void Rewriter::add_role(const std::string& role, const Field& field) {
  const bool none = field.from == Field::From::kName && field.text.empty();
  const bool kept = field.from == Field::From::kName && !field.unit && role != kStageRole &&
                    set_.each.empty() && !set_.pattern;
  const std::string& heading = choices_.columns[role] = kept || none ? field.text : role;
  if (none) return;
  add_column(role, heading, field);
  if (kept && Heading(heading).key == key_of(heading)) {
    choices_.columns[role] = headings_.back() = records_->headings[columns_.back().source];
  }
}

void Rewriter::add_column(const std::string& key, std::string heading, const Field& field) {
  headings_.push_back(std::move(heading));
  if (!field.is_in_rows()) {
    columns_.push_back({.text = file_->require(key, field)});
    return;
  }
  const bool refined = field.pattern || field.fallback || field.unit;
  columns_.push_back({refined ? &field : nullptr, records_->column_of(field)});
}

// As in any table, they have roles by their headings, or else are attributes.
void Rewriter::add_other_columns() {
  std::vector<bool> taken(records_->headings.size());
  for (const Column& column : columns_) {
    if (column.source < taken.size()) taken[column.source] = true;
  }
  for (size_t source = 0; source < taken.size(); ++source) {
    if (taken[source] || records_->headings[source].empty()) continue;
    headings_.push_back(records_->headings[source]);
    columns_.push_back({.source = source});
  }
}

void Rewriter::choose_filling() {
  roles_ = Roles(headings_, choices_.columns);
  const auto fail = [&](const std::string& cause) {
    fail_at(file_->name, 0, file_->layout.title() + ' ' + cause);
  };
  if (!roles_.has(kLabel) && choices_.label.empty()) {
    fail("gives no label; name its column, or write label.value = \"NAME\"");
  }
  if (set_.until_next) {
    if (!roles_.has(kStart) || roles_.has(kEnd))
      fail("has until_next, which takes a start and no end");
    filling_ = Filling::kEndAtNext;
  } else if (roles_.has_times()) {
    return;
  } else if (roles_.labels_are_stages()) {
    filling_ = roles_.has(kDuration) ? Filling::kStartAfterLast : Filling::kEpoch;
  } else {
    fail("gives no start; name its column, or for a list of stages write stage in place of label");
  }
  // The column that is filled in will be in seconds, so the one that it comes from must be too.
  const Role from = set_.until_next ? kStart : kDuration;
  const TimeUnit& unit = roles_.units[from];
  if (unit.numerator != unit.denominator || unit.epochs || unit.elapsed) {
    fail("must give the unit of its " + std::string(kRoleNames[from]) + " with the key unit");
  }
  const std::string role = set_.until_next               ? "end"
                           : filling_ == Filling::kEpoch ? "epoch"
                                                         : "start";
  headings_.push_back(choices_.columns[role] = "filled " + role);
}

TableLayout Rewriter::start() {
  for (const std::string& heading : headings_) {
    append_tabbed(block_, heading);
    block_ += &heading == &headings_.back() ? '\n' : '\t';
  }
  write_block();
  try {
    TableLayout layout = TableLayout::find(block_, choices_, false);
    position_ = layout.first_row_offset;
    while (handed_ < written_.size() && written_[handed_].end <= position_) ++handed_;
    return layout;
  } catch (const Fault& fault) {
    fail_at(file_->name, 0, fault.what());
  }
}

RowReader* Rewriter::next() {
  if (handed_ == written_.size()) {
    block_.clear();
    written_.clear();
    position_ = handed_ = 0;
    if (!write_block()) return nullptr;
  }
  const auto [end, line] = written_[handed_++];
  reader_.restart(std::string_view(block_).substr(position_, end - position_), line);
  position_ = end;
  reader_.next();
  return &reader_;
}

bool Rewriter::write_block() {
  while (block_.size() < kProbeBytes || written_.empty()) {
    if (!records_->next()) {
      end_open_row(length_ ? file_->field_of(*length_) : "");
      break;
    }
    try {
      write_row();
    } catch (const Fault& fault) {
      fail_at(file_->name, records_->line, fault.what());
    }
  }
  return !written_.empty();
}

void Rewriter::write_row() {
  for (size_t i = 0; i < columns_.size(); ++i) {
    Column& column = columns_[i];
    fields_[i] =
        column.source == kNoColumn ? column.text : field_at(records_->fields, column.source);
    if (column.field != nullptr) fields_[i] = file_->refine(*column.field, fields_[i], column.text);
  }
  if (filling_ != Filling::kNothing) {
    // In a table of several recordings, each one's rows follow only each other.
    std::string recording;
    for (const size_t column : {roles_.columns[kSubject], roles_.session, roles_.run}) {
      recording.append(field_at(fields_, column)) += '\t';
    }
    if (recording != recording_) {
      end_open_row("");
      recording_ = recording;

      elapsed_ = 0;
    }
    end_open_row(field_at(fields_, roles_.columns[kStart]));
  }
  std::string& row = filling_ == Filling::kEndAtNext ? open_row_ : block_;
  for (const std::string_view field : fields_) {
    append_tabbed(row, field);
    row += '\t';
  }
  open_line_ = records_->line;
  if (filling_ == Filling::kEndAtNext) return;
  if (filling_ == Filling::kNothing) {
    row.pop_back();
  } else {
    append_tabbed(row, next_start());
  }
  row += '\n';
  written_.push_back({row.size(), records_->line});
}

void Rewriter::end_open_row(std::string_view end) {
  if (open_row_.empty()) return;
  block_ += std::exchange(open_row_, {});
  append_tabbed(block_, end);
  block_ += '\n';
  written_.push_back({block_.size(), open_line_});
}

std::string Rewriter::next_start() {
  if (filling_ == Filling::kEpoch) return file_->field_of(elapsed_ = elapsed_ + 1);
  const std::string_view field = fields_[roles_.columns[kDuration]];
  std::optional<Rational> duration = file_->number(field);
  if (!duration) duration = parse_elapsed(field);
  if (!duration) throw Fault("the duration is " + shown(field) + ", which is not a number");
  return file_->field_of(std::exchange(elapsed_, (elapsed_ + *duration).reduced()));
}

}  // namespace qel::formats
