#include "runtime/formats/layouts/reading.h"

#include <algorithm>

#include "runtime/base/fault.h"
#include "runtime/formats/layouts/rewriter.h"
#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/table/table_events.h"

namespace qel::formats {
namespace {

constexpr FindingKind kFactNotFound = {
    "layout_mismatch", "a start time or a length that is not where their layout says",
    "Correct the layout, or give that field a default", Bearing::kEvents};

// Nothing where the file marks it as missing.
std::optional<std::string> fact(LayoutFile& file, const std::string& key,
                                const std::optional<Field>& field, Draft& draft) {
  std::optional<std::string> text = field ? file.find(*field) : std::nullopt;
  if (field && !text) draft.doubt_file(kFactNotFound, "it has no " + key);
  return text && !is_missing(*text) ? text : std::nullopt;
}

void state_start(LayoutFile& file, Draft& draft) {
  const std::optional<std::string> text = fact(file, "start_time", file.layout.start_time, draft);
  if (text && !draft.state_start(*text, file.options.date_order)) {
    draft.doubt_file(kFactNotFound, "it starts at " + shown(*text));
  }
}

// A length of 0 is how some programs say that they do not know.
std::optional<Rational> stated_length(LayoutFile& file, Draft& draft) {
  const std::optional<std::string> text = fact(file, "length", file.layout.length, draft);
  if (!text) return std::nullopt;
  std::optional<Rational> length = file.number(*text);
  if (!length) length = parse_elapsed(*text);
  if (!length || *length < 0) throw Fault("the length is " + shown(*text) + ", which is no time");
  check_time(*length);
  return *length > 0 ? length : std::nullopt;
}

void add_covariates(LayoutFile& file, Recording& recording) {
  for (const auto& [name, field] : file.layout.covariates) {
    const std::string text = file.find(field).value_or("");
    if (is_missing(text)) continue;
    const std::optional<Rational> number =
        field.unit ? file.number(text) : parse_quantity(text, file.options.decimal_mark);
    set_covariate(recording, name, number ? Value(*number) : text);
  }
}

void read_row_sets(const std::shared_ptr<LayoutFile>& file, const std::optional<Rational>& length,
                   Draft& draft) {
  bool all_stages = true;
  for (const RowSet& set : file->layout.rows) {
    auto rewriter = std::make_unique<Rewriter>(file, set, length);
    if (file->layout.rows.size() > 1 && rewriter->names_recordings()) {
      throw Fault(file->layout.title() +
                  " has several lists of rows, so none may name subjects or sessions");
    }
    TableFile table(file->name, std::move(rewriter));
    read_rows(table, draft);
    all_stages &= draft.conventions.all_stages;
    draft.conventions.short_stages |= draft.conventions.all_stages;
  }
  draft.conventions.all_stages = all_stages;
  if (std::ranges::any_of(file->layout.rows, &RowSet::until_next)) {
    draft.conventions.stage_ends = Conventions::StageEnds::kWhereverLacking;
  }
}

}  // namespace

Reading::Reading(Layout layout, size_t rank, ImportOptions options)
    : layout_(std::move(layout)), rank_(rank), options_(std::move(options)) {
  for (const auto& apply : layout_.settings) apply(options_);
  if (layout_.rows.empty()) return;
  const RowSet& set = layout_.rows[0];
  if (set.sheet) options_.sheet = *set.sheet;
  if (layout_.rewrites()) return;
  options_.separator = set.separator;
  // --column corrects a built-in layout. Beside the user's own layout, it is taken to be for other
  // files.
  if (!layout_.origin.empty()) options_.columns.clear();
  for (const auto& [role, field] : set.roles) options_.columns.try_emplace(role, field.text);
  options_.columns_may_lack = layout_.origin.empty();
}

const Vocabulary& Reading::vocabulary(const Vocabulary& own) const {
  std::call_once(once_, [&] {
    vocabulary_ = Vocabulary::standard();
    vocabulary_.extend(layout_.labels);
    vocabulary_.extend(own);
  });
  return vocabulary_;
}

Reading::Naming Reading::naming(const std::string& file, const ImportOptions& options) const {
  LayoutFile source(file, layout_, options);
  Naming naming;
  if (layout_.subject) naming.subject = source.require("subject", *layout_.subject);
  if (layout_.session) naming.session = source.require("session", *layout_.session);
  if (naming.subject.size() + naming.session.size() > kLongestName) {
    fail_at(file, 0, "its subject is past the limit of " + std::to_string(kLongestName) + " bytes");
  }
  return naming;
}

const Format* Reading::format(const std::string& file, const ImportOptions& options) const {
  if (layout_.rewrites()) return &kLayoutFormat;
  if (layout_.rows.empty()) return format_of({file, options});
  const bool bids = BidsName::of_recording(file) && kBidsFormat.claims({file, options});
  return bids ? &kBidsFormat : &kTableFormat;
}

std::unique_ptr<TableFile> Reading::table(const std::string& file,
                                          const ImportOptions& options) const {
  if (!layout_.rewrites()) {
    auto table = std::make_unique<TableFile>(file, options, false);
    const std::vector<std::string>& unmet = table->layout().roles.unmet;
    if (unmet.empty() || layout_.rows.empty() || layout_.origin.empty()) return table;
    fail_at(file, 0,
            "it lacks the heading " + shown(unmet[0]) + " that " + layout_.title() + " names");
  }
  // Opening XML or JSON parses all of it, so do that only if it may name several recordings.
  const RowSet& set = layout_.rows[0];
  const auto names_recordings = [](const NamedFields::value_type& role) {
    return is_one_of(role.first, {"subject", "session"});
  };
  if (layout_.rows.size() > 1 ||
      (!set.each.empty() && std::ranges::none_of(set.roles, names_recordings))) {
    return nullptr;
  }
  auto rewriter = std::make_unique<Rewriter>(std::make_shared<LayoutFile>(file, layout_, options),
                                             set, std::nullopt);
  return rewriter->names_recordings() ? std::make_unique<TableFile>(file, std::move(rewriter))
                                      : nullptr;
}

void Reading::read(Draft& draft, const std::function<void(Draft&)>& usual) const {
  const auto file = std::make_shared<LayoutFile>(draft.file(), layout_, draft.options());
  try {
    const std::optional<Rational> length = stated_length(*file, draft);
    draft.conventions.codes = layout_.codes;
    if (usual) {
      usual(draft);
    } else {
      read_row_sets(file, length ? length : draft.known().stated_length, draft);
    }
    state_start(*file, draft);
    if (length) draft.recording().stated_length = length;
    add_covariates(*file, draft.recording());
  } catch (const Fault& fault) {
    fail_at(draft.file(), 0, fault.what());
  }
}

}  // namespace qel::formats
