#include "runtime/store/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <new>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>

#include "runtime/base/error.h"

namespace qel::store {
namespace {

// The user's umask narrows them.
constexpr mode_t kFileMode = 0666;
constexpr mode_t kFolderMode = 0777;
constexpr size_t kHugePage = size_t{2} << 20;

Descriptor open_file(const std::filesystem::path& path, int flags) {
  return Descriptor(::open(path.c_str(), flags | O_CLOEXEC, kFileMode));
}

std::optional<struct stat> folder_status(const std::filesystem::path& member) {
  const std::filesystem::path named = member.has_filename() ? member : member.parent_path();
  struct stat status{};
  if (::stat((named.parent_path() / ".").c_str(), &status) != 0) return std::nullopt;
  return status;
}

// Not a folder like /tmp, whose group means nothing.
bool is_shared_by_group(const struct stat& folder) {
  return (folder.st_mode & (S_IRGRP | S_IWOTH)) == S_IRGRP;
}

Descriptor create_file(const std::filesystem::path& path) {
  constexpr int kFlags = O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW;
  Descriptor file = open_file(path, kFlags);
  if (!file && errno == EACCES) {
    ::unlink(path.c_str());  // another user's leftover
    file = open_file(path, kFlags);
  }
  if (!file) report_failure("write", path);
  take_folder_group(path);
  return file;
}

// Whoever may write the folder may take its lock, which holds no data.
Descriptor open_lock(const std::filesystem::path& path) {
  Descriptor file = open_file(path, O_RDWR | O_CREAT | O_NOFOLLOW);
  if (!file && errno == EACCES) {
    // Another user's. Only NFS needs it to be writable.
    file = open_file(path, O_RDONLY | O_NOFOLLOW);
    if (!file) errno = EACCES;
    return file;
  }
  if (!file) return file;
  take_folder_group(path);
  if (const auto folder = folder_status(path)) ::fchmod(file.get(), folder->st_mode & kFileMode);
  return file;
}

std::shared_ptr<std::byte> owned_mapping(void* address, size_t size) {
  return {static_cast<std::byte*>(address), [size](std::byte* mapped) { ::munmap(mapped, size); }};
}

bool linux_is_at_least(std::pair<long, long> version) {
  utsname names{};
  if (::uname(&names) != 0) return false;
  char* rest = nullptr;
  const long major = std::strtol(names.release, &rest, 10);
  return *rest == '.' && std::pair(major, std::strtol(rest + 1, nullptr, 10)) >= version;
}

// Whatever comes from the disk is then cached in huge pages, which later commands map many times
// faster. Linux's own reading ahead would fill the cache with small ones, so it is turned off, but
// only where a fault still reads a whole huge page.
void read_in_huge_pages(void* address, size_t size) {
  static const bool faults_read_huge_pages = linux_is_at_least({5, 18});
  if (::madvise(address, size, MADV_HUGEPAGE) == 0 && faults_read_huge_pages)
    ::madvise(address, size, MADV_RANDOM);
}

void write_all(const Descriptor& file, ByteSpan bytes, const std::filesystem::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) report_failure("write", path);
    if (written > 0) bytes = bytes.subspan(static_cast<size_t>(written));
  }
}

}  // namespace

size_t Pieces::size() const {
  size_t total = 0;
  for (const ByteSpan span : spans) total += span.size();
  return total;
}

Image Pieces::joined() const {
  const std::shared_ptr<std::byte> bytes = allocate_aligned(size());
  std::byte* next = bytes.get();
  for (const ByteSpan span : spans) next = std::copy(span.begin(), span.end(), next);
  return {bytes, size(), {}};
}

std::shared_ptr<std::byte> allocate_aligned(size_t size) {
  if (size >= kHugePage) {
    // It comes blank, and in huge pages it costs a fault for each 2 MiB.
    void* address =
        ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (address == MAP_FAILED) throw std::bad_alloc();
    ::madvise(address, size, MADV_HUGEPAGE);
    return owned_mapping(address, size);
  }
  constexpr std::align_val_t kAlignment{kPartAlignment};
  auto* bytes = static_cast<std::byte*>(::operator new(size, kAlignment));
  std::memset(bytes, 0, size);
  return {bytes, [](std::byte* held) { ::operator delete(held, kAlignment); }};
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

void report_failure(std::string_view verb, const std::filesystem::path& path) {
  const std::string cause = std::generic_category().message(errno);
  throw InputError(fmt::format("cannot {} {}: {}", verb, path.string(), cause));
}

std::optional<Image> map_file(const std::filesystem::path& path) {
  const Descriptor file = open_file(path, O_RDONLY | O_NONBLOCK);
  if (!file && errno == ENOENT) return std::nullopt;
  struct stat status{};
  if (!file || ::fstat(file.get(), &status) != 0) report_failure("read", path);
  if (!S_ISREG(status.st_mode)) report_damage(path.string(), "it is not a plain file");
  const auto size = static_cast<size_t>(status.st_size);
  if (size == 0) return Image{nullptr, 0, path};
  void* address = ::mmap(nullptr, size, PROT_READ, MAP_SHARED, file.get(), 0);
  if (address == MAP_FAILED) report_failure("map", path);
  if (size >= kHugePage) read_in_huge_pages(address, size);
  return Image{owned_mapping(address, size), size, path};
}

void load_pages([[maybe_unused]] const Image& image, [[maybe_unused]] ByteSpan part) {
#ifdef MADV_POPULATE_READ
  if (image.file.empty() || part.empty()) return;
  static const auto page = static_cast<size_t>(::sysconf(_SC_PAGESIZE));
  const size_t lead = static_cast<size_t>(part.data() - image.data.get()) % page;
  auto* first = const_cast<std::byte*>(part.data() - lead);
  // Any other error is a kernel without this call, where the pages come as they are touched.
  require(::madvise(first, lead + part.size(), MADV_POPULATE_READ) == 0 || errno != EFAULT,
          "it cannot be read from the disk");
#endif
}

void release_pages(const Image& image) {
  if (image.file.empty()) return;
  ::madvise(const_cast<std::byte*>(image.data.get()), image.size, MADV_DONTNEED);
}

bool make_folder(const std::filesystem::path& path) {
  if (::mkdir(path.c_str(), kFolderMode) != 0) return false;
  const std::optional<struct stat> parent = folder_status(path);
  if (parent && (parent->st_mode & S_IWGRP) != 0) take_folder_group(path);
  return true;
}

void take_folder_group(const std::filesystem::path& path) {
  const std::optional<struct stat> folder = folder_status(path);
  if (!folder || !is_shared_by_group(*folder) || folder->st_gid == ::getegid()) return;
  // It fails for a user outside the group, whose files then stay in their own.
  std::ignore = ::lchown(path.c_str(), static_cast<uid_t>(-1), folder->st_gid);
}

void write_file(const std::filesystem::path& path, ByteSpan bytes) {
  write_pieces(path, {.spans = {bytes}});
}

void write_pieces(const std::filesystem::path& path, const Pieces& pieces) {
  const Descriptor file = create_file(path);
  // Writes of whole huge pages let the kernel cache the file so, which readers map much faster.
  Bytes page;
  page.reserve(std::min(pieces.size(), kHugePage));
  for (ByteSpan span : pieces.spans) {
    while (!span.empty()) {
      const ByteSpan fitting = span.first(std::min(span.size(), kHugePage - page.size()));
      page.insert(page.end(), fitting.begin(), fitting.end());
      span = span.subspan(fitting.size());
      if (page.size() < kHugePage) break;
      write_all(file, page, path);
      page.clear();
      // The disk can start now. Any error shows again in the sync.
      ::sync_file_range(file.get(), 0, 0, SYNC_FILE_RANGE_WRITE);
    }
  }
  write_all(file, page, path);
  if (::fsync(file.get()) != 0) report_failure("write", path);
}

bool link_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  const Descriptor file = open_file(from, O_RDONLY);
  const std::optional<struct stat> folder = folder_status(to);
  struct stat status{};
  if (!file || !folder || ::fstat(file.get(), &status) != 0) return false;
  const bool open_to_all = (status.st_mode & S_IROTH) != 0;
  const bool open_to_group = (status.st_mode & S_IRGRP) != 0 && status.st_gid == folder->st_gid;
  if (!open_to_all && (folder->st_mode & S_IROTH) != 0) return false;
  if (!open_to_all && !open_to_group && (folder->st_mode & S_IRGRP) != 0) return false;
  if (::link(from.c_str(), to.c_str()) != 0) return false;
  // It may have been copied here a moment ago, by a program that does not sync.
  if (::fsync(file.get()) != 0) report_failure("write", to);
  return true;
}

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (::rename(from.c_str(), to.c_str()) != 0) report_failure("write", to);
}

void sync_folder(const std::filesystem::path& path) {
  const Descriptor folder = open_file(path, O_RDONLY | O_DIRECTORY);
  // Some shared file systems cannot sync a folder, and a drop box cannot be opened.
  if (!folder && errno == EACCES) return;
  if (!folder || (::fsync(folder.get()) != 0 && errno != EINVAL)) report_failure("sync", path);
}

Descriptor lock_file(const std::filesystem::path& path, const std::function<void()>& on_wait) {
  Descriptor file = open_lock(path);
  if (!file && errno == ENOENT) return Descriptor();
  if (!file) report_failure("write", path);
  while (::flock(file.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK && errno != EINTR) report_failure("lock", path);
    if (on_wait) on_wait();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  struct stat held{};
  struct stat named{};
  if (::fstat(file.get(), &held) != 0) report_failure("lock", path);
  if (::stat(path.c_str(), &named) != 0 || named.st_ino != held.st_ino) return Descriptor();
  return file;
}

}  // namespace qel::store
