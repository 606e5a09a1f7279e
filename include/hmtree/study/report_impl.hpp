// The page, with the table's names.
#pragma once

#include <string>
#include <utility>

#include "hmtree/report/html_report.hpp"
#include "hmtree/study/check_impl.hpp"
#include "hmtree/study/report.hpp"

namespace hmtree::study {

HMTREE_STUDY_ENTRY Report report(ReportRequest request, const Monitor& monitor) {
  const detail::CallCheck rules(request.options());
  detail::Call call(monitor);
  ReportOptions options{.check = detail::options_of(request.check, call)};
  const auto data = detail::Applied::of(request.check, call);
  options.names = data.names();
  if (const auto& files = request.check.data.files; !files.empty())
    options.names.title = files[0].filename().string();
  if (!request.title.empty()) options.names.title = request.title;
  for (int row = 0; row < data.table->size(); ++row) options.names.cells.emplace_back(data.table->id(row));
  if (data.saved.fit) options.history = data.saved.fit->history;
  std::string html = data.naming_cells(
      [&] { return html_report(data.saved.model, data.forest, data.observations, options); });
  return {{call.notes()}, std::move(html)};
}

}  // namespace hmtree::study
