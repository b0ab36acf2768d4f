// The link to a ParaView that watches the run. All calls are collective.
#ifndef OCTAFLOW_INSITU_CATALYST_LIVE_HPP
#define OCTAFLOW_INSITU_CATALYST_LIVE_HPP

#include "insitu/catalyst/channel.hpp"
#include "insitu/catalyst/network.hpp"
#include <vtkLiveInsituLink.h>

class Live {
public:
  // The address is HOST:PORT, or HOST for ParaView's usual port.
  Live(const InsituHost &host, const Channel &channel, const std::string &address);

  // Looks for a client if there is none, and returns whether there is one now.
  bool has_client();

  // Sends what the client has asked for, and stays here for as long as it pauses the run.
  void serve(InsituMoment moment);

private:
  void feed_producers(double time);
  bool exchange(InsituMoment moment);
  bool wait_for_change();
  bool first_rank_says(bool answer) const;

  const InsituHost &host;
  const Channel &channel;
  std::string address, last_complaint;
  vtkNew<Network> network;
  vtkNew<vtkLiveInsituLink> link;
  bool is_connected = false;
  double next_attempt = 0;
};

#endif
