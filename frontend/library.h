#pragma once

#include <span>
#include <string_view>
#include <vector>

// The standard library's text, cut into entries but not parsed: a formula pays for those it uses.
namespace qel::frontend {

struct LibraryText {
  std::string_view name;
  std::string_view comment;
  std::string_view definition;

  // From each line `# Needs: A or B` of the comment: labels, one of which a study must have scored
  // for the entry to mean anything.
  std::vector<std::vector<std::string_view>> needs() const;
};

// The files of frontend/library, which the build embeds.
std::span<const std::string_view> library_files();

const std::vector<LibraryText>& library_texts();
const LibraryText* find_library_text(std::string_view name);
// Whether release 0.1 had the name. A later name gives way to a database's label or covariate of
// the same spelling, so that formulas written before it keep their meaning.
bool was_in_first_library(std::string_view name);

}  // namespace qel::frontend
