#include "insitu/catalyst/live.hpp"

#include <algorithm>
#include <cinttypes>
#include <unistd.h>
#include <vector>
#include <vtkPVTrivialProducer.h>
#include <vtkProcessModule.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>

namespace {

// Looking for an absent client takes 2% of the run at most, unless the attempts take seconds.
constexpr double rest_per_attempt = 50, longest_rest_seconds = 60;
constexpr useconds_t pause_poll_microseconds = 50000;

vtkSMSessionProxyManager *proxies() {
  return vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager();
}

std::vector<vtkSMSourceProxy *> sources() {
  std::vector<vtkSMSourceProxy *> found;
  vtkNew<vtkSMProxyIterator> each;
  each->SetSessionProxyManager(proxies());
  each->SetModeToOneGroup();
  for (each->Begin("sources"); !each->IsAtEnd(); each->Next())
    if (auto *source = vtkSMSourceProxy::SafeDownCast(each->GetProxy()))
      found.push_back(source);
  return found;
}

vtkPVTrivialProducer *as_producer(vtkSMProxy *source) {
  return vtkPVTrivialProducer::SafeDownCast(source->GetClientSideObject());
}

void register_producer(vtkDataObject *data) {
  const auto source = vtk::TakeSmartPointer(proxies()->NewProxy("sources", "PVTrivialProducer2"));
  vtkNew<vtkSMParaViewPipelineController> controller;
  controller->InitializeProxy(source);
  as_producer(source)->SetOutput(data);
  controller->RegisterPipelineProxy(source, Channel::name);
}

} // namespace

Live::Live(const InsituHost &host, const Channel &channel, const std::string &address)
    : host(host), channel(channel), address(address) {
  const size_t colon = address.rfind(':');
  network->aim(address.substr(0, colon),
               colon == std::string::npos ? "22222" : address.substr(colon + 1), host.patience);
  vtkProcessModule::GetProcessModule()->SetNetworkAccessManager(network);
  if (!proxies()->GetProxy("sources", Channel::name))
    register_producer(channel.data());
  host.inform("Live: looking for ParaView at %s (in ParaView: Catalyst > Connect)",
              address.c_str());
}

bool Live::first_rank_says(bool answer) const {
  int shared = answer;
  MPI_Bcast(&shared, 1, MPI_INT, 0, host.comm);
  return shared != 0;
}

bool Live::has_client() {
  if (is_connected || first_rank_says(MPI_Wtime() < next_attempt))
    return is_connected;
  const double attempt = MPI_Wtime();
  is_connected = link->Initialize(proxies());
  if (is_connected) {
    host.inform("Live: connected to %s", address.c_str());
    last_complaint.clear();
    return true;
  }
  next_attempt =
      MPI_Wtime() + std::min(rest_per_attempt * (MPI_Wtime() - attempt), longest_rest_seconds);
  if (!network->complaint().empty() && network->complaint() != last_complaint) {
    last_complaint = network->complaint();
    host.warn("Live at %s: %s. The run goes on, and tries again.", address.c_str(),
              last_complaint.c_str());
  }
  return false;
}

// This includes the producers of scripts that are not due at this step.
void Live::feed_producers(double time) {
  for (vtkSMSourceProxy *source : sources()) {
    vtkPVTrivialProducer *producer = as_producer(source);
    if (producer && producer->GetOutputDataObject(0) == channel.data()) {
      producer->SetOutput(channel.data(), time);
      source->MarkModified(source);
    }
  }
}

bool Live::exchange(InsituMoment moment) {
  if (!first_rank_says(network->is_connected()))
    return false;
  link->InsituUpdate(moment.time, moment.step);
  if (!first_rank_says(network->is_connected()))
    return false;
  for (vtkSMSourceProxy *source : sources()) // the client may just have changed their settings
    source->UpdatePipeline(moment.time);
  link->InsituPostProcess(moment.time, moment.step);
  return first_rank_says(network->is_connected());
}

// ParaView's own wait is deaf to a request for a checkpoint, so it is entered only with news.
bool Live::wait_for_change() {
  while (!first_rank_says(network->has_news())) {
    if (host.should_stop(host.context))
      return false;
    usleep(pause_poll_microseconds);
  }
  return link->WaitForLiveChange() == 0;
}

void Live::serve(InsituMoment moment) {
  if (!is_connected)
    return;
  feed_producers(moment.time);
  is_connected = exchange(moment);
  if (is_connected && link->GetSimulationPaused()) {
    host.inform("Live: paused at step %" PRId64, moment.step);
    while (is_connected && link->GetSimulationPaused())
      is_connected = wait_for_change() && exchange(moment);
    if (is_connected)
      host.inform("Live: resumed");
  }
  if (!is_connected) {
    link->DropLiveInsituConnection();
    host.inform("Live: disconnected at step %" PRId64, moment.step);
  }
}
