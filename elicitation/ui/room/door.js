// While the phone waits to be admitted. The same address gives the next page, once there is one.
const asking = setInterval(async () => {
  const response = await fetch(`${location.pathname}?waiting`).catch(() => null);
  if (!response || response.status === 204 || response.status >= 500) return;
  clearInterval(asking);
  location.replace(location.pathname);
}, 1000);
