#include "runtime/import/folders.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>

#include "runtime/formats/night/names.h"
#include "runtime/formats/text/text_source.h"
#include "runtime/vocabulary/identity.h"

namespace qel::importing {
namespace {

std::string name_of_folder(const std::filesystem::path& folder) {
  return formats::to_utf8(folder.filename().native());
}

bool names_night(const std::string& name) {
  const bool dated = name.size() >= 8 && formats::parse_date(name).has_value();
  return dated || session_named(name);
}

// Files such as night1.csv say whose they are only by their folders, if those differ.
bool has_nights_in_several_folders(const std::vector<Source>& sources) {
  std::set<std::filesystem::path> folders;
  for (const Source& source : sources) {
    if (source.may_be_renamed() && session_named(formats::without_content(source.subject))) {
      folders.insert(night_folder_of(source));
    }
  }
  return folders.size() > 1;
}

struct NightFolder {
  std::vector<Source*> anonymous;
  std::vector<Source*> named;
  std::string name;
  std::filesystem::path above;  // the next folder that the name may take in

  // The one other subject here, if that is plainly whose the anonymous files are.
  const Source* owner(const std::filesystem::path& folder) const {
    const auto differs = [&](const Source* other) {
      return formats::without_content(other->subject) !=
             formats::without_content(named[0]->subject);
    };
    if (named.empty() || std::ranges::any_of(named, differs)) return nullptr;
    const auto found = std::ranges::find_if(named, [&](const Source* source) {
      return source->file->has_signals || source->subject == name_of_folder(folder);
    });
    return found == named.end() ? nullptr : *found;
  }
};

// The person comes first, whichever folder is the outer one.
std::string with_parent(const std::string& name, const std::string& parent) {
  return names_night(parent) && !names_night(name) ? name + '_' + parent : parent + '_' + name;
}

// A name that is only a night's, or that clashes, takes in the folders above until it is its own.
void make_distinct(std::map<std::filesystem::path, NightFolder>& folders) {
  for (auto& [path, folder] : folders) folder.above = path.parent_path();
  for (bool changed = true; changed;) {
    changed = false;
    TextMap<size_t> uses;
    for (const auto& entry : folders) ++uses[entry.second.name];
    for (auto& [path, folder] : folders) {
      if ((uses[folder.name] < 2 && !names_night(folder.name)) || !folder.above.has_relative_path())
        continue;
      folder.name = with_parent(folder.name, name_of_folder(folder.above));
      folder.above = folder.above.parent_path();
      changed = true;
    }
  }
}

}  // namespace

std::string_view file_name_of(const Source& source) {
  const std::string_view path = source.file->path;
  return path.substr(path.rfind('/') + 1);
}

std::filesystem::path folder_of(const Source& source) {
  return std::filesystem::absolute(source.file->path).lexically_normal().parent_path();
}

std::filesystem::path night_folder_of(const Source& source) {
  // Look only at the folders in the path as the user wrote it; those above say nothing of the
  // night.
  auto written = std::ranges::count(source.file->path, '/');
  std::filesystem::path folder = folder_of(source);
  for (; written > 0 && folder.has_relative_path(); --written, folder = folder.parent_path()) {
    const std::string name = folder.filename().native();
    if (!formats::without_content(name).empty() && !formats::names_scorer(name)) {
      break;
    }
  }
  return folder;
}

void name_by_folders(std::vector<Source>& sources) {
  std::map<std::filesystem::path, NightFolder> folders;
  std::vector<Source*> named;
  const bool nights_by_folder = has_nights_in_several_folders(sources);
  const auto is_anonymous = [&](const Source& source) {
    const std::string_view rest = formats::without_content(source.subject);
    return source.folder_is_night || rest.empty() || (nights_by_folder && session_named(rest));
  };
  for (Source& source : sources) {
    if (!source.may_be_renamed()) continue;
    (is_anonymous(source) ? folders[night_folder_of(source)].anonymous : named).push_back(&source);
  }
  if (folders.empty()) return;
  for (Source* source : named) {
    const auto folder = folders.find(night_folder_of(*source));
    if (folder != folders.end()) folder->second.named.push_back(source);
  }
  TextMap<size_t> owners;
  for (const auto& [path, folder] : folders) {
    if (const Source* owner = folder.owner(path)) ++owners[owner->subject];
  }
  for (auto& [path, folder] : folders) {
    const Source* owner = folder.owner(path);
    folder.name =
        owner != nullptr && owners[owner->subject] == 1 ? owner->subject : name_of_folder(path);
  }
  make_distinct(folders);
  for (auto& [path, folder] : folders) {
    const bool owned = folder.owner(path) != nullptr;
    const auto session_of = [](const Source* source) {
      return std::string(source->folder_is_night ? "" : formats::without_content(source->subject));
    };
    const bool several_kinds = std::ranges::any_of(folder.anonymous, [&](const Source* source) {
      return source->folder_is_night ||
             (session_of(source).empty() && source->subject != folder.anonymous[0]->subject);
    });
    // A file that is alone keeps its name.
    if (folders.size() == 1 && !owned && !several_kinds) continue;
    for (Source* source : folder.anonymous) {
      const std::string session = session_of(source);
      if (session.empty() || folders.size() > 1)
        source->subject = folder.name + (session.empty() ? "" : '_' + session);
    }
    if (!owned) continue;
    for (Source* source : folder.named) source->subject = folder.name;
  }
}

void separate_nights_by_folders(std::vector<Source>& sources) {
  const auto night_in = [](std::string_view path) {
    for (size_t end = path.rfind('/'); end != std::string_view::npos && end > 0;) {
      const size_t before = path.rfind('/', end - 1);
      const std::string_view name = path.substr(before + 1, end - before - 1);
      if (session_named(name)) return name;
      end = before;
    }
    return std::string_view();
  };
  TextMap<std::set<std::string_view>> nights;
  for (const Source& source : sources) {
    const std::string_view night = source.may_be_renamed() ? night_in(source.file->path) : "";
    if (!night.empty() && !source.heir) nights[source.subject].insert(night);
  }
  if (nights.empty()) return;
  for (Source& source : sources) {
    const auto own = nights.find(source.subject);
    if (own == nights.end() || own->second.size() < 2 || !source.may_be_renamed()) continue;
    const std::string_view night = night_in(source.file->path);
    if (!night.empty()) source.subject += '_' + formats::to_utf8(night);
  }
}

}  // namespace qel::importing
