#include <vtkPython.h> // Python asks to be included first

#include "insitu/catalyst/script.hpp"

#include <utility>
#include <vtkPythonInterpreter.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSmartPyObject.h>

namespace {

const char *const guard_source =
#include "insitu/catalyst/guard.inc"
    ;

Script *running_script;

PyObject *report_to_script(PyObject * /*module*/, PyObject *failure) {
  const char *reason = failure == Py_None ? nullptr : PyUnicode_AsUTF8(failure);
  return PyBool_FromLong(running_script->any_rank_failed(reason));
}

std::string take_python_error() {
  PyObject *type, *value, *trace;
  PyErr_Fetch(&type, &value, &trace);
  const vtkSmartPyObject owned[] = {type, value, trace};
  const vtkSmartPyObject text(PyObject_Str(value ? value : Py_None));
  const char *characters = text ? PyUnicode_AsUTF8(text) : nullptr;
  return characters && *characters ? characters : "unknown error";
}

} // namespace

std::string start_python() {
  vtkPythonInterpreter::Initialize(/*initsigs=*/0);
  const vtkPythonScopeGilEnsurer lock;
  const char *const name = "octaflow_guard";
  const vtkSmartPyObject code(Py_CompileString(guard_source, name, Py_file_input));
  const vtkSmartPyObject guard(code ? PyImport_ExecCodeModule(name, code) : nullptr);
  static PyMethodDef functions[] = {{"any_rank_failed", report_to_script, METH_O, nullptr}, {}};
  if (!guard || PyModule_AddFunctions(guard, functions) != 0)
    return "cannot load ParaView's Python modules: " + take_python_error() +
           ". Install them (python3-paraview on Debian), or add their folder to PYTHONPATH.";
  return "";
}

Script::Script(const InsituHost &host, std::string path) : host(host), path(std::move(path)) {
}

bool Script::any_rank_failed(const char *reason) {
  std::string own;
  if (reason)
    own = "the Catalyst script " + path + " failed:" + (*reason == '\n' ? "" : " ") + reason;
  const char *first = nullptr;
  failed_ranks = host.count_failures(host.context, reason ? own.c_str() : nullptr, &first);
  if (failed_ranks > 0)
    message = first;
  return failed_ranks > 0;
}

template <typename Call> bool Script::enter(Call call) {
  running_script = this;
  const bool succeeded = call();
  if (failed_ranks == 0) // Catalyst can also fail outside the guard
    any_rank_failed(succeeded ? nullptr : "see ParaView's messages above.");
  return failed_ranks == 0;
}

bool Script::check() {
  return enter([&] { return helper->PrepareFromScript(path); });
}

bool Script::start(vtkCPDataDescription *description) {
  return enter([&] { return helper->Import(description); }) &&
         enter([&] { return helper->CatalystInitialize(description); });
}

bool Script::request(vtkCPDataDescription *description) {
  return enter([&] { return helper->RequestDataDescription(description); });
}

bool Script::execute(vtkCPDataDescription *description) {
  return enter([&] { return helper->CatalystExecute(description); });
}

bool Script::finish() {
  return enter([&] { return !helper->IsImported() || helper->CatalystFinalize(); });
}

std::string Script::take_live_address() {
  vtkSMProxy *options = helper->GetOptions();
  if (!options || vtkSMPropertyHelper(options, "EnableCatalystLive").GetAsInt() == 0)
    return "";
  vtkSMPropertyHelper(options, "EnableCatalystLive").Set(0);
  const char *address = vtkSMPropertyHelper(options, "CatalystLiveURL").GetAsString();
  return address && *address ? address : "localhost";
}
