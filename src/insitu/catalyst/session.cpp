// The back end for Catalyst's C++ interface: the scripts and the Live link around one channel.
#include "insitu/catalyst/channel.hpp"
#include "insitu/catalyst/live.hpp"
#include "insitu/catalyst/script.hpp"

#include <cinttypes>
#include <list>
#include <memory>
#include <vector>
#include <vtkCPProcessor.h>
#include <vtkMPI.h>

struct InsituSession {
public:
  InsituSession(const InsituHost &host, const char *live_address);
  ~InsituSession();
  const char *add_script(const char *path);
  const char *start(const InsituGrid &grid, InsituMoment moment);
  bool wants_grid(InsituMoment moment);
  void process(const InsituGrid &grid, InsituMoment moment);

private:
  bool is_running(const Script &script) const;
  void switch_off(const Script &script, InsituMoment moment);
  const char *refuse(const Script &script);

  const InsituHost &host;
  MPI_Comm comm;
  vtkNew<vtkCPProcessor> processor;
  Channel channel;
  std::list<Script> scripts;
  std::vector<Script *> due;
  std::string live_address;
  std::unique_ptr<Live> live;
  // After a failure on only some ranks, ParaView's messages may no longer pair up.
  bool is_abandoned = false;
};

InsituSession::InsituSession(const InsituHost &host, const char *live_address)
    : host(host), comm(host.comm), live_address(live_address ? live_address : "") {
  vtkMPICommunicatorOpaqueComm wrapped(&comm);
  processor->Initialize(wrapped);
}

InsituSession::~InsituSession() {
  live.reset();
  for (Script &script : scripts)
    if (is_running(script) && !script.finish())
      host.warn("%s", script.failure().c_str());
  scripts.clear();
  processor->Finalize();
}

bool InsituSession::is_running(const Script &script) const {
  return !is_abandoned && script.failed_rank_count() == 0;
}

const char *InsituSession::refuse(const Script &script) {
  is_abandoned = true;
  return script.failure().c_str();
}

void InsituSession::switch_off(const Script &script, InsituMoment moment) {
  int rank_count;
  MPI_Comm_size(comm, &rank_count);
  is_abandoned = script.failed_rank_count() < rank_count;
  if (is_abandoned)
    live.reset();
  host.warn("at step %" PRId64 ", %s\n%s switched off, and the run goes on.", moment.step,
            script.failure().c_str(),
            is_abandoned ? "Not all ranks failed, so all scripts and Live are" : "The script is");
}

const char *InsituSession::add_script(const char *path) {
  if (scripts.empty()) {
    const std::string failure = start_python();
    const char *first = nullptr;
    if (host.count_failures(host.context, failure.empty() ? nullptr : failure.c_str(), &first) > 0)
      return first;
  }
  Script &script = scripts.emplace_back(host, path);
  return script.check() ? nullptr : refuse(script);
}

const char *InsituSession::start(const InsituGrid &grid, InsituMoment moment) {
  channel.fill(grid, moment);
  for (Script &script : scripts) {
    if (!script.start(channel.describe(moment)))
      return refuse(script);
    const std::string address = script.take_live_address();
    if (live_address.empty())
      live_address = address;
  }
  if (!live_address.empty())
    live = std::make_unique<Live>(host, channel, live_address);
  return nullptr;
}

bool InsituSession::wants_grid(InsituMoment moment) {
  due.clear();
  for (Script &script : scripts) {
    if (!is_running(script))
      continue;
    vtkCPDataDescription *description = channel.describe(moment);
    if (!script.request(description)) {
      switch_off(script, moment);
      continue;
    }
    int is_due = description->GetIfAnyGridNecessary();
    MPI_Allreduce(MPI_IN_PLACE, &is_due, 1, MPI_INT, MPI_LOR, comm);
    if (is_due)
      due.push_back(&script);
  }
  return (live && live->has_client()) || !due.empty();
}

void InsituSession::process(const InsituGrid &grid, InsituMoment moment) {
  channel.fill(grid, moment);
  for (Script *script : due)
    if (is_running(*script) && !script->execute(channel.describe(moment)))
      switch_off(*script, moment);
  if (live)
    live->serve(moment);
}

extern "C" __attribute__((visibility("default"))) const InsituBackend octaflow_insitu_backend = {
    INSITU_BACKEND_VERSION,
    [](const InsituHost *host, const char *live) { return new InsituSession(*host, live); },
    [](InsituSession *session, const char *path) { return session->add_script(path); },
    [](InsituSession *session, const InsituGrid *grid, InsituMoment moment) {
      return session->start(*grid, moment);
    },
    [](InsituSession *session, InsituMoment moment) { return session->wants_grid(moment); },
    [](InsituSession *session, const InsituGrid *grid, InsituMoment moment) {
      session->process(*grid, moment);
    },
    [](InsituSession *session) { delete session; },
};
