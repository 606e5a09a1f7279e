// Fuzzes model files and --observe specs. A model that loads must survive being saved and loaded again.
#include <cstdint>
#include <cstdlib>
#include <hmtree/io/model_file.hpp>
#include <hmtree/io/observe_spec.hpp>
#include <optional>
#include <sstream>

namespace {

std::string text_of(const hmtree::SavedModel& saved) {
  std::ostringstream out;
  hmtree::write_model(out, saved);
  return out.str();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  std::optional<hmtree::SavedModel> saved;
  try {
    if (text.starts_with('{')) saved = hmtree::parse_model(text, "fuzz");
    if (!saved) hmtree::parse_observe(text);
  } catch (const hmtree::Error&) {
    return 0;
  }
  if (saved && text_of(hmtree::parse_model(text_of(*saved), "again")) != text_of(*saved)) std::abort();
  return 0;
}
