#include "insitu/catalyst/network.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <future>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <thread>
#include <unistd.h>
#include <vtkAbstractArray.h>
#include <vtkCallbackCommand.h>
#include <vtkClientSocket.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPVVersion.h>
#include <vtkSocketCommunicator.h>
#include <vtkSocketController.h>

namespace {

constexpr double connect_seconds = 1, handshake_seconds = 5;

// On Linux the limit for sending covers connecting too.
void limit_sending(int descriptor, double seconds) {
  timeval limit{};
  limit.tv_sec = static_cast<time_t>(seconds);
  limit.tv_usec = static_cast<suseconds_t>(1e6 * (seconds - static_cast<double>(limit.tv_sec)));
  setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
}

// Shuts the socket down if it lives too long. SO_RCVTIMEO would not do for receiving, because VTK
// takes the error for data.
class Watchdog {
public:
  Watchdog(int descriptor, double seconds)
      : thread([descriptor, seconds, end = dismissal.get_future()] {
          if (end.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::timeout)
            shutdown(descriptor, SHUT_RDWR);
        }) {
  }
  ~Watchdog() {
    dismissal.set_value();
    thread.join();
  }

private:
  std::promise<void> dismissal;
  std::thread thread;
};

void set_option(int descriptor, int level, int option, int value) {
  setsockopt(descriptor, level, option, &value, sizeof value);
}

// VTK prints an error only if nothing observes it.
void silence(vtkObject *object) {
  object->AddObserver(vtkCommand::ErrorEvent, vtkNew<vtkCallbackCommand>());
}

class OpenSocket : public vtkClientSocket {
public:
  static OpenSocket *New() {
    VTK_STANDARD_NEW_BODY(OpenSocket);
  }
  void adopt(int descriptor) {
    SocketDescriptor = descriptor;
    ConnectingSide = true;
  }
};

} // namespace

// After one failed message all later ones fail at once, rather than each wait its turn.
class Connection : public vtkSocketCommunicator {
public:
  static Connection *New() {
    VTK_STANDARD_NEW_BODY(Connection);
  }

  int SendVoidArray(const void *data, vtkIdType length, int type, int peer, int tag) override {
    return note(vtkSocketCommunicator::SendVoidArray(data, length, type, peer, tag));
  }

  int ReceiveVoidArray(void *data, vtkIdType length, int type, int peer, int tag) override {
    const Watchdog watchdog(descriptor(), patience);
    if (note(vtkSocketCommunicator::ReceiveVoidArray(data, length, type, peer, tag)))
      return 1;
    // ParaView uses some of the counts that it receives without checking that they arrived.
    std::memset(data, 0, length * vtkAbstractArray::GetDataTypeSize(type));
    return 0;
  }

  int descriptor() {
    return GetSocket()->GetSocketDescriptor();
  }

  bool is_broken = false;
  double patience = 0;

protected:
  // A client that resumes before its pause has taken hold speaks out of turn.
  Connection() {
    AddObserver(vtkCommand::WrongTagEvent, this, &Connection::keep_for_later);
  }

private:
  bool keep_for_later(vtkObject * /*sender*/, unsigned long /*event*/, void * /*message*/) {
    BufferCurrentMessage();
    return true;
  }

  int note(int succeeded) {
    if (!succeeded) {
      is_broken = true;
      shutdown(descriptor(), SHUT_RDWR);
    }
    return succeeded;
  }
};

Network *Network::New() {
  // The base class warns that ParaView's own instance has already set the sockets up.
  const int shows_warnings = GetGlobalWarningDisplay();
  GlobalWarningDisplayOff();
  auto *network = new Network;
  network->InitializeObjectBase();
  SetGlobalWarningDisplay(shows_warnings);
  return network;
}

void Network::aim(const std::string &host, const std::string &port, double patience) {
  host_name = host;
  port_name = port;
  patience_seconds = patience;
}

int Network::open_socket() {
  addrinfo wanted{}, *addresses = nullptr;
  wanted.ai_socktype = SOCK_STREAM;
  if (const int code = getaddrinfo(host_name.c_str(), port_name.c_str(), &wanted, &addresses)) {
    last_complaint = std::string("cannot find the host: ") + gai_strerror(code);
    return -1;
  }
  int descriptor = -1;
  for (const addrinfo *address = addresses; address && descriptor < 0; address = address->ai_next) {
    descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
      continue;
    limit_sending(descriptor, connect_seconds);
    if (connect(descriptor, address->ai_addr, address->ai_addrlen) != 0) {
      if (errno == EINPROGRESS)
        last_complaint = "the host does not answer; a firewall may be in the way";
      close(descriptor);
      descriptor = -1;
    }
  }
  freeaddrinfo(addresses);
  return descriptor;
}

vtkMultiProcessController *Network::NewConnection(const char *url, ConnectionResult &result) {
  result = ConnectionResult::CONNECTION_FAILURE;
  last_complaint.clear();
  const char *const key = "handshake=";
  const char *handshake = std::strstr(url, key);
  const int descriptor = handshake ? open_socket() : -1;
  if (descriptor < 0)
    return nullptr;
  set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1); // notices a host that vanishes in a pause
  set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, 30);
  set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, 10);
  limit_sending(descriptor, patience_seconds);

  vtkNew<OpenSocket> socket;
  socket->adopt(descriptor);
  vtkNew<Connection> candidate;
  candidate->SetSocket(socket);
  candidate->patience = patience_seconds;
  vtkNew<vtkSocketController> controller;
  controller->SetCommunicator(candidate);
  silence(socket);
  silence(candidate);
  silence(controller);
  const Watchdog watchdog(descriptor, std::min(handshake_seconds, patience_seconds));
  if (!candidate->Handshake() ||
      ParaViewHandshake(controller, false, handshake + std::strlen(key)) != 0 ||
      candidate->is_broken) {
    last_complaint = "the port is open, but no ParaView " PARAVIEW_VERSION " answers there";
    return nullptr;
  }
  last_complaint.clear();
  connection = candidate;
  result = ConnectionResult::CONNECTION_SUCCESS;
  controller->Register(nullptr); // the caller's reference
  return controller;
}

bool Network::is_connected() const {
  return connection && !connection->is_broken;
}

bool Network::has_news() const {
  if (!is_connected() || connection->HasBufferredMessages())
    return true;
  pollfd request{connection->descriptor(), POLLIN, 0};
  return poll(&request, 1, 0) > 0;
}
