#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "runtime/formats/layouts/layout.h"
#include "runtime/formats/night/draft.h"
#include "runtime/formats/readers/format.h"
#include "runtime/formats/table/table_file.h"

namespace qel::formats {

// A layout as one import applies it. Threads may share it.
class Reading {
 public:
  // `rank` is the layout's place among all.
  Reading(Layout layout, size_t rank, ImportOptions options);

  const Layout& layout() const { return layout_; }
  size_t rank() const { return rank_; }
  // The import's, with the layout's settings.
  const ImportOptions& options() const { return options_; }
  // The standard one, then the layout's labels, and then `own`, which is the same in each call.
  const Vocabulary& vocabulary(const Vocabulary& own) const;

  // In the functions below, `options` is options(), or what options().for_file() gives.

  // Each is empty where the layout does not say.
  struct Naming {
    std::string subject;
    std::string session;
  };
  Naming naming(const std::string& file, const ImportOptions& options) const;

  const Format* format(const std::string& file, const ImportOptions& options) const;
  // Null unless the file is one table, which may have a column of subjects or sessions.
  std::unique_ptr<TableFile> table(const std::string& file, const ImportOptions& options) const;

  // `usual` reads the events. If it is empty, the layout's rows are rewritten.
  void read(Draft& draft, const std::function<void(Draft&)>& usual) const;

 private:
  Layout layout_;
  size_t rank_;
  ImportOptions options_;
  mutable std::once_flag once_;
  mutable Vocabulary vocabulary_;
};

}  // namespace qel::formats
