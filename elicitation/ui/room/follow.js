// A phone follows the room. The server holds each request back until the facilitator moves, or a few seconds are up.
export default function ({ data, setTriggerValue }) {
  const stop = new AbortController(), pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
  (async () => {
    while (!stop.signal.aborted) {
      const response = await fetch(data.address, { signal: stop.signal }).catch(() => null);
      if (stop.signal.aborted || response?.status === 204) continue;
      if (response?.ok) setTriggerValue("moved", Date.now());
      // The redraw starts another loop. If none comes, the connection is down, and this asks again.
      await pause(response?.ok ? 4000 : 1000);
    }
  })();
  window.followingRoom?.abort();
  window.followingRoom = stop;
  return () => stop.abort();
}
