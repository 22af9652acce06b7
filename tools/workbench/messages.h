#pragma once

#include <cstddef>
#include <string>
#include <utility>

// What passes between the browser, the server and the process that answers.
namespace qel::workbench {

// docs/reference/reports.md states them.
inline constexpr size_t kMostHeaderBytes = size_t{16} << 10;
inline constexpr size_t kMostBodyBytes = size_t{2} << 20;
inline constexpr size_t kMostConnections = 64;
inline constexpr size_t kMostQuestions = 16;  // that wait or run
inline constexpr int kSecondsToSend = 10;     // a request
inline constexpr int kSecondsToReceive = 120;

struct Request {
  std::string method;
  std::string path;
  std::string query;  // after the `?`
  std::string host;
  std::string origin;
  std::string body;
};

enum class Status : int {
  kOk = 200,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kWrongMethod = 405,
  kTooLarge = 413,
  kUnanswerable = 422,
  kHeaderTooLarge = 431,
  kFailed = 500,
  kBusy = 503,
};

struct Response {
  Status status = Status::kOk;
  std::string type;
  std::string body;
};

inline Response refusal(Status status, std::string reason) {
  return {status, "text/plain", std::move(reason)};
}

}  // namespace qel::workbench
