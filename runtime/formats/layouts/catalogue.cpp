#include "runtime/formats/layouts/catalogue.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "runtime/base/fault.h"
#include "runtime/formats/layouts/layout_file.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

const std::vector<Layout>& built_in_layouts() {
  static const std::vector<Layout> kLayouts = parse_layouts(built_in_layout_text(), "");
  return kLayouts;
}

// Tests layouts on a file, and works out each thing that they look at once.
class Matcher {
 public:
  explicit Matcher(const Probe& probe) : probe_(probe) {}

  bool matches(const Layout& layout) {
    if (probe_.binary && (layout.match_text || !layout.rows.empty())) return false;
    if (layout.match_text && !layout.match_text->found_in(preamble())) return false;
    return matches_path(layout);
  }

  bool matches_path(const Layout& layout) {
    if (!layout.match_path) return true;
    if (!path_) path_ = path_for_patterns(probe_.file);
    return layout.match_path->found_in(*path_);
  }

 private:
  // The start of the file's text. The probe holds too little of an XML file, so that is read again.
  const std::string& preamble() {
    if (preamble_) return *preamble_;
    if (!trim(probe_.text).starts_with('<')) return preamble_.emplace(preamble_of(probe_.text));
    std::string text;
    TextSource(probe_.file, probe_.options.encoding).append_lines(text, kProbeBytes);
    return preamble_.emplace(preamble_of(text));
  }

  const Probe& probe_;
  std::optional<std::string> path_;
  std::optional<std::string> preamble_;
};

const Layout* choose_built_in(const Probe& probe) {
  if (probe.binary || is_claimed_before_layouts(probe)) return nullptr;
  Matcher matcher(probe);
  const auto& layouts = built_in_layouts();
  const auto found = std::ranges::find_if(layouts, [&](auto& one) { return matcher.matches(one); });
  return found == layouts.end() ? nullptr : &*found;
}

Layout laid_over(Layout under, const Layout& over) {
  if (over.subject) under.night_is_folder = false;
  under.night_is_folder |= over.night_is_folder;
  for (const auto field :
       {&Layout::subject, &Layout::session, &Layout::start_time, &Layout::length}) {
    if (over.*field) under.*field = over.*field;
  }
  std::ranges::copy(over.covariates, std::back_inserter(under.covariates));
  std::ranges::copy(over.settings, std::back_inserter(under.settings));
  under.labels.extend(over.labels);
  for (const auto& [code, label] : over.codes) under.codes[code] = label;
  under.source = over.source;
  under.origin = over.origin;
  return under;
}

}  // namespace

std::string_view built_in_layout_text() {
  return
#include "built_in_layouts.inc"
      ;
}

Catalogue::Catalogue(const ImportOptions& options) : options_(options) {
  for (const std::filesystem::path& file : options.layout_files) {
    std::vector<Layout> layouts =
        parse_layouts(TextSource(file, "").read_all(kLargestLayoutFile), file.string());
    if (layouts.empty()) fail_at(file.string(), 0, "it has no layout; one starts as [my-lab] does");
    std::ranges::move(layouts, std::back_inserter(own_));
  }
}

std::shared_ptr<const Reading> Catalogue::reading_of(const Layout* own, const Layout* built_in) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Reading>& reading = readings_[{own, built_in}];
  if (reading) return reading;
  if (built_in == nullptr) {
    reading = std::make_shared<Reading>(*own, own - own_.data(), options_);
  } else {
    reading =
        std::make_shared<Reading>(own == nullptr ? *built_in : laid_over(*built_in, *own),
                                  own_.size() + (built_in - built_in_layouts().data()), options_);
  }
  return reading;
}

const Layout* Catalogue::choose_own(const Probe& probe) {
  Matcher matcher(probe);
  for (const Layout& layout : own_) {
    if (!matcher.matches_path(layout)) continue;
    const ImportOptions& options = reading_of(&layout, nullptr)->options();
    const bool same_text = options.encoding == options_.encoding && options.sheet == options_.sheet;
    if (same_text || !layout.match_text ? matcher.matches(layout)
                                        : Matcher({probe.file, options}).matches(layout)) {
      return &layout;
    }
  }
  return nullptr;
}

std::shared_ptr<const Reading> Catalogue::choose(const Probe& probe) {
  const Layout* own = own_.empty() ? nullptr : choose_own(probe);
  if (own == nullptr) {
    const Layout* built_in = choose_built_in(probe);
    return built_in == nullptr ? nullptr : reading_of(nullptr, built_in);
  }
  std::shared_ptr<const Reading> reading = reading_of(own, nullptr);
  if (!own->rows.empty() || own->pass_over) return reading;
  return reading_of(own, choose_built_in({probe.file, reading->options()}));
}

}  // namespace qel::formats
