// The extension _hmtree, which src/_hmtree.pyi describes. It also holds the tool, so that a wheel has one
// binary.
#include <csignal>
#include <hmtree/io/output_file.hpp>
#include <hmtree/study/file/model_file.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "job.hpp"
#include "objects.hpp"

/// The tool's main, under the name that the build gives it.
int hmtree_tool_main(int argc, char** argv);

namespace python {
namespace {

nb::dict declaration_of(const study::Option& option) {
  const auto or_empty = [](const char* text) { return text == nullptr ? "" : text; };
  nb::dict fields;
  fields["name"] = to_str(option.name);
  fields["kind"] = to_str(kind_of(option));
  fields["help"] = to_str(with_keywords(option.help));
  fields["value_name"] = or_empty(option.rules.value_name);
  fields["choices"] = or_empty(option.rules.choices);
  fields["default"] = option.rules.shows_default ? option.text() : "";
  fields["is_required"] = option.rules.required;
  return fields;
}

nb::list commands() {
  nb::list all;
  study::for_each_command([&]<class Request, class Answer>(const study::Command<Request, Answer>& command) {
    Request request;
    study::Output output;
    nb::list options;
    for (const study::Option& option : options_of(command, request, output))
      options.append(declaration_of(option));
    all.append(nb::make_tuple(command.name, with_keywords(command.purpose), class_of<Answer>(), options));
  });
  return all;
}

void set_option(const study::Option& option, nb::handle value);

void set_options(const study::Options& options, const nb::dict& values) {
  for (const auto [name, value] : values) set_option(option_named(options, view_of(name)), value);
}

/// From a hmtree._cells.Cells. Its own way of reading goes through `convert`, which declares all the ways.
void set_cells(study::Data& data, nb::handle cells) {
  study::ConvertRequest request{std::move(data)};
  set_options(request.options(), nb::cast<nb::dict>(cells.attr("reading")));
  data = std::move(request.data);
  for (const nb::handle file : cells.attr("files")) data.files.emplace_back(view_of(file));
  for (const nb::handle given : cells.attr("tables")) {
    hmtree::MemoryTable& table = data.in_memory.emplace_back();
    table.name = view_of(given.attr("name"));
    table.columns = to_columns(given.attr("columns"));
    table.edges = to_columns(given.attr("edges"));
    table.is_joined = nb::cast<bool>(given.attr("is_joined"));
    table.has_row_names = nb::cast<bool>(given.attr("has_row_names"));
  }
}

/// A list holds what a person would type, and a str is a model file's text.
void set_option(const study::Option& option, nb::handle value) {
  if (nb::isinstance<nb::list>(value)) {
    for (const nb::handle text : value) option.parse(view_of(text));
  } else if (nb::isinstance<nb::str>(value)) {
    *std::get<study::ModelSource*>(option.field) = hmtree::parse_model(view_of(value), "the model");
  } else {
    set_cells(*std::get<study::Data*>(option.field), value);
  }
}

Job start(const std::string& name, const nb::dict& values) {
  std::function<Outcome(const study::Monitor&)> work;
  study::for_each_command([&]<class Request, class Answer>(const study::Command<Request, Answer>& command) {
    if (name != command.name) return;
    Request request;
    study::Output to;
    set_options(options_of(command, request, to), values);
    work = [request = std::move(request), to, run = command.run](const study::Monitor& monitor) mutable {
      for (const study::Note& note : to.check(request.options())) monitor.on_note(note);
      return outcome_of(run(std::move(request), monitor), to);
    };
  });
  return Job(std::move(work));
}

nb::list take_notes(Job& job) {
  nb::list notes;
  for (const study::Note& note : job.take_notes())
    notes.append(nb::make_tuple(note.kind == study::Note::Kind::warning, to_str(with_keywords(note.text))));
  return notes;
}

nb::dict take_outcome(Job& job) {
  const Outcome outcome = job.take_outcome();
  nb::dict forms;
  forms["table"] = from_columns(outcome.table);
  forms["text"] = to_str(outcome.text);
  forms["json"] = to_str(outcome.json);
  forms["html"] = to_str(outcome.html);
  forms["model"] = to_str(outcome.model);
  forms["written"] = to_str(outcome.written);
  return forms;
}

nb::str model_html(const std::string& json) {
  return to_str(with_keywords(study::html(study::Described{{}, hmtree::parse_model(json, "the model")})));
}

void write_file(const nb::bytes& path, const std::string& text) {
  const std::string name(view_of(path));
  const nb::gil_scoped_release unlocked;
  hmtree::write_file(name, [&](std::ostream& out) { out << text; });
}

int run_tool() {
  std::vector<std::string> words;
  const nb::object encode = nb::module_::import_("os").attr("fsencode");
  for (const nb::handle word : nb::module_::import_("sys").attr("argv"))
    words.emplace_back(view_of(encode(word)));
  std::vector<char*> pointers;
  pointers.reserve(words.size());
  for (std::string& word : words) pointers.push_back(word.data());
  // Python has taken these from their defaults, on which the tool relies.
  if (std::signal(SIGINT, SIG_DFL) == SIG_IGN) std::signal(SIGINT, SIG_IGN);
  std::signal(SIGPIPE, SIG_DFL);
  return hmtree_tool_main(static_cast<int>(pointers.size()), pointers.data());
}

void raise_value_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const hmtree::Error& error) {
    PyErr_SetObject(PyExc_ValueError, to_str(with_keywords(error.what())).ptr());
  }
}

}  // namespace
}  // namespace python

NB_MODULE(_hmtree, extension) {
  using namespace python;
  nb::register_exception_translator(raise_value_error);
  nb::set_leak_warnings(false);  // A traceback may hold a job until the end.
  extension.attr("version") = HMTREE_VERSION;
  nb::class_<Job>(extension, "Job")
      .def("wait", &Job::wait, nb::call_guard<nb::gil_scoped_release>())
      .def("cancel", &Job::cancel)
      .def("step", &Job::step)
      .def("take_notes", take_notes)
      .def("take_outcome", take_outcome);
  extension.def("commands", commands)
      .def("start", start)
      .def("model_html", model_html)
      .def("write_file", write_file)
      .def("run_tool", run_tool);
}
