#pragma once

#include <functional>
#include <string>

#include "compare/descriptor.hpp"
#include "overtake/study/case_result.hpp"

namespace overtake::cli {

/// The file that a study's results are appended to, one a line, and that it resumes from.
class Journal {
 public:
  /// Makes the file if there is none. Throws InputError if another study is writing to it.
  explicit Journal(const std::string& path);

  /// Hands over the results that are there, and drops a last line that a kill cut off. If it or
  /// `visit` throws InputError, the file is as it was.
  void resume(const std::function<void(const CaseResult&)>& visit) const;
  void append(std::string_view line) const { file_.write(line); }

 private:
  std::string path_;
  Descriptor file_;
};

}  // namespace overtake::cli
