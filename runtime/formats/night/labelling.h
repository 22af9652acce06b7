#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/formats/night/draft.h"

// From a file's spellings to labels.
namespace qel::formats {

// Fills in part.recording.labels. Throws a Fault on stage numbers that nothing explains.
void label_spellings(Part& part, const Conventions& conventions, const ImportOptions& options,
                     const Vocabulary& vocabulary);

// Then, where a field such as "AR,OH" or "2 OA" names several things, makes an event of each; and
// where another column has an event's type, as "obstructive" beside "apnea", takes that in.
void refine_labels(Part& part, const Conventions& conventions, const ImportOptions& options,
                   const Vocabulary& vocabulary);

// The label that the vocabulary, or the file's or the user's stage numbers, give a word.
std::optional<std::string> label_among_stages(std::string_view word, const Conventions& conventions,
                                              const ImportOptions& options,
                                              const Vocabulary& vocabulary);

// An event whose label is not its spelling keeps that as its `text`, unless it has one.
void keep_source_texts(Part& part);

// What a table must say for import to give this label: itself, or itself after an apostrophe.
// `among_stages` is whether the recording has a stage.
std::string spelling_of(const std::string& label, bool among_stages);

}  // namespace qel::formats
