// Makes the Live connection with a time limit on every wait. ParaView's own would hold the run for
// minutes behind a firewall that drops packets, and for ever if the client freezes.
#ifndef OCTAFLOW_INSITU_CATALYST_NETWORK_HPP
#define OCTAFLOW_INSITU_CATALYST_NETWORK_HPP

#include <string>
#include <vtkTCPNetworkAccessManager.h>
#include <vtkWeakPointer.h>

class Connection;

class Network : public vtkTCPNetworkAccessManager {
public:
  static Network *New();
  vtkTypeMacro(Network, vtkTCPNetworkAccessManager);

  void aim(const std::string &host, const std::string &port, double patience);

  // Takes only the handshake from the URL.
  using Superclass::NewConnection;
  vtkMultiProcessController *NewConnection(const char *url, ConnectionResult &result) override;

  bool is_connected() const;

  // Whether the client has sent something, or hung up.
  bool has_news() const;

  // What the user should know about the last attempt. A client that is simply absent gives nothing.
  const std::string &complaint() const {
    return last_complaint;
  }

private:
  int open_socket();

  std::string host_name, port_name, last_complaint;
  double patience_seconds = 0;
  vtkWeakPointer<Connection> connection;
};

#endif
