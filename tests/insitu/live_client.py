"""A headless Live client for pvpython. It prints a line of JSON for each new time that it receives,
and obeys the lines "pause" and "resume" on its standard input. It listens on every address."""

import json
import os
import select
import sys

from paraview import live, simple


def tell(**facts):
    os.write(1, (json.dumps(facts) + "\n").encode())


def watch(port):
    link = live.ConnectToCatalyst("localhost", port)
    tell(listening=port)
    extract, last_time = None, None
    while True:
        live.ProcessServerNotifications()
        if not extract and link.GetInsituProxyManager().GetProxy("sources", "grid"):
            extract = live.ExtractCatalystData(link, "grid")
        if extract:
            data = extract.GetClientSideObject().GetOutputDataObject(0)
            time = data.GetFieldData().GetArray("TimeValue") if data else None
            if time and time.GetValue(0) != last_time:
                last_time = time.GetValue(0)
                tell(time=last_time, cells=data.GetNumberOfCells(),
                     ranks=data.GetCellData().GetArray("rank").GetRange(),
                     pressure=data.GetPointData().GetArray("pressure").GetRange())
        if select.select([0], [], [], 0.002)[0]:
            commands = os.read(0, 100).split()
            if not commands:
                return
            for command in commands:
                live.PauseCatalyst(link, command == b"pause")


if __name__ == "__main__":
    simple.GetSources()  # opens the session
    watch(int(sys.argv[1]))
