#include "codegen/shared_object.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>

#include <stdexcept>

namespace qel::codegen {
namespace {

std::string find_linker() {
  for (const char* name : {"cc", "gcc", "clang"}) {
    if (llvm::ErrorOr<std::string> path = llvm::sys::findProgramByName(name)) return *path;
  }
  throw std::runtime_error("linking a module needs a C compiler (cc, gcc or clang) on the PATH");
}

}  // namespace

void link_shared_object(const std::string& object, const std::string& path) {
  const auto check = [](std::error_code error, const std::string& file) {
    if (error) throw std::runtime_error("cannot write " + file + ": " + error.message());
  };
  llvm::SmallString<128> object_path;
  check(llvm::sys::fs::createTemporaryFile("qel", "o", object_path), "a temporary file");
  const llvm::FileRemover object_remover(object_path);
  check(llvm::sys::writeFileWithEncoding(object_path, object), std::string(object_path));

  // Not createUniqueFile, which would also replace a % in the folder's name.
  const std::string draft = path + '.' + std::to_string(llvm::sys::Process::GetRandomNumber());
  check(llvm::sys::writeFileWithEncoding(draft, ""), path);
  const llvm::FileRemover draft_remover(draft);
  const std::string linker = find_linker();
  if (llvm::sys::ExecuteAndWait(linker,
                                {linker, "-shared", "-nostdlib", "-o", draft, object_path}) != 0) {
    throw std::runtime_error(linker + " could not link " + path);
  }
  check(llvm::sys::fs::rename(draft, path), path);
}

}  // namespace qel::codegen
