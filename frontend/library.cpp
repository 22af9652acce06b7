#include "frontend/library.h"

#include <algorithm>

#include "frontend/frontend.h"

namespace qel::frontend {
namespace {

std::string_view take_until(std::string_view& text, std::string_view separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + separator.size(), text.size()));
  return part;
}

// An entry is a paragraph: its comment, then one statement.
std::vector<LibraryText> cut_library() {
  std::vector<LibraryText> texts;
  for (std::string_view file : library_files()) {
    while (!file.empty()) {
      const std::string_view paragraph = take_until(file, "\n\n");
      std::string_view statement = paragraph;
      while (statement.starts_with('#')) take_until(statement, "\n");
      if (statement.empty()) continue;
      const std::string_view named = statement.substr(statement.find(' ') + 1);
      texts.push_back({.name = named.substr(0, named.find_first_of(" (")),
                       .comment = paragraph.substr(0, paragraph.size() - statement.size()),
                       .definition = statement.substr(0, statement.rfind(';') + 1)});
    }
  }
  return texts;
}

}  // namespace

std::vector<std::vector<std::string_view>> LibraryText::needs() const {
  constexpr std::string_view kHeading = "# Needs: ";
  std::vector<std::vector<std::string_view>> families;
  for (std::string_view rest = comment; !rest.empty();) {
    std::string_view line = take_until(rest, "\n");
    if (!line.starts_with(kHeading)) continue;
    line.remove_prefix(kHeading.size());
    if (line.ends_with('.')) line.remove_suffix(1);
    families.emplace_back();
    while (!line.empty()) families.back().push_back(take_until(line, " or "));
  }
  return families;
}

bool was_in_first_library(std::string_view name) {
  // The names of release 0.1. A new library name must not be added here.
  constexpr std::string_view kNames =
      " ahi ahi_3a ahi_4 ahi_of any_arousal anywhere apnea arousal_follows arousal_index "
      "arousal_window before1 before2 before3 before4 central_apnea_index co_occur contains "
      "debounced desat_follows desat_window during equals finished_by finishes first_half "
      "hypopnea_3a hypopnea_4 interior limb_movement meets met_by nrem nrem_ahi obstructive_ahi "
      "obstructive_apnea_index odi odi_drop overlapped_by overlaps per_hour plm_candidate "
      "plm_index plm_max_gap plm_min_gap plm_series preceded_by precedes recurs_within rem_ahi "
      "rem_latency rem_osa_max_nrem_ahi rem_osa_min_ahi rem_osa_min_rem rem_osa_ratio "
      "rem_related_osa rem_related_osa_of second_half signal_apnea_then_desaturation "
      "signal_central_apnea signal_desaturation sleep sleep_efficiency sleep_efficiency_in "
      "sleep_latency sleep_latency_in sleep_period started_by starting_within starts "
      "starts_within total_sleep_time washout waso waso_in within ";
  return kNames.find(' ' + std::string(name) + ' ') != std::string_view::npos;
}

const std::vector<LibraryText>& library_texts() {
  static const std::vector<LibraryText> texts = cut_library();
  return texts;
}

const LibraryText* find_library_text(std::string_view name) {
  const auto found = std::ranges::find(library_texts(), name, &LibraryText::name);
  return found == library_texts().end() ? nullptr : &*found;
}

std::vector<LibraryEntry> standard_library() {
  std::vector<LibraryEntry> entries;
  for (const LibraryText& text : library_texts()) {
    std::string doc;
    for (std::string_view comment = text.comment; !comment.empty();) {
      doc += doc.empty() ? "" : "\n";
      doc += take_until(comment, "\n").substr(2);
    }
    std::string_view named = text.definition.substr(text.definition.find(' ') + 1);
    entries.push_back({.name = std::string(text.name),
                       .signature = std::string(take_until(named, " =")),
                       .doc = std::move(doc),
                       .definition = std::string(text.definition)});
  }
  return entries;
}

}  // namespace qel::frontend
