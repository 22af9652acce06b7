#include "runtime/formats/binary/zip_archive.h"

#include <fmt/core.h>
#include <zip.h>

#include "runtime/base/fault.h"
#include "runtime/formats/binary/field_text.h"
#include "runtime/formats/binary/on_demand.h"

namespace qel::formats {
namespace {

struct Libzip {
  LibraryOnDemand library{QEL_ZIP_FILE_NAME, "zip_fopen"};
  QEL_ON_DEMAND(zip_open);
  QEL_ON_DEMAND(zip_discard);
  QEL_ON_DEMAND(zip_stat);
  QEL_ON_DEMAND(zip_fopen);
  QEL_ON_DEMAND(zip_fread);
  QEL_ON_DEMAND(zip_fclose);
};

const Libzip& libzip() {
  static const Libzip kLibzip;
  return kLibzip;
}

constexpr const char* kDamagedZip = "it is a zip file that is damaged or cut short";

}  // namespace

ZipArchive::ZipArchive(const std::filesystem::path& file)
    : archive_(libzip().zip_open(file.c_str(), ZIP_RDONLY, nullptr), libzip().zip_discard) {
  if (!archive_) throw Fault(kDamagedZip);
}

bool ZipArchive::has(const std::string& name) const {
  zip_stat_t facts;
  return libzip().zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &facts) == 0;
}

ZipArchive::Part ZipArchive::open(const std::string& name) const {
  zip_stat_t facts;
  if (libzip().zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &facts) != 0) {
    throw Fault("it lacks its part " + name);
  }
  check_table_size(facts.size);  // only a claim, but it saves the wait
  Part part(libzip().zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), libzip().zip_fclose);
  if (!part) throw Fault("its part " + name + " is encrypted or damaged");
  return part;
}

bool ZipArchive::append_to(std::string& bytes, const Part& part, size_t count) {
  const size_t before = bytes.size();
  bytes.resize(before + count);
  const zip_int64_t got = libzip().zip_fread(part.get(), bytes.data() + before, count);
  if (got < 0) throw Fault(kDamagedZip);
  bytes.resize(before + got);
  check_table_size(unpacked_ += got);
  return got > 0;
}

std::string ZipArchive::read(const std::string& name, size_t limit) {
  constexpr size_t kStep = size_t{1} << 16;
  const Part part = open(name);
  std::string bytes;
  while (append_to(bytes, part, kStep)) {
    if (bytes.size() <= limit) continue;
    throw Fault(fmt::format("its part {} unpacks past the limit of {} MiB", name, limit >> 20));
  }
  return bytes;
}

}  // namespace qel::formats
