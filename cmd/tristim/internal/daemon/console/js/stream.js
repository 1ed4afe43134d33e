// Holds the daemon's event stream for every tab. A browser opens only six connections to one server, so a stream for each
// tab would soon leave none for requests. Where there are no shared workers, each tab runs this as a worker of its own.

const RETRY_MS = 2000;

const ports = new Set();
let events;

const tell = (type, data) => ports.forEach((port) => port.postMessage({ type, data }));

function follow() {
  events = new EventSource("../api/events");
  for (const type of ["open", "status", "job"]) events.addEventListener(type, ({ data }) => tell(type, data));
  events.addEventListener("error", () => {
    events.close();
    tell("lost");
    setTimeout(follow, RETRY_MS);
  });
}

function welcome(port) {
  ports.add(port);
  if (events.readyState === EventSource.OPEN) port.postMessage({ type: "open" });
}

follow();
if ("onconnect" in self) addEventListener("connect", (event) => welcome(event.ports[0]));
else welcome(self);
