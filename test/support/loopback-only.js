// Loaded with --import into the processes that run examples, so that none of them reaches beyond this machine.
const { fetch } = globalThis;

globalThis.fetch = (resource, init) => {
  const { hostname } = new URL(resource.url ?? resource);
  if (['', '127.0.0.1', 'localhost'].includes(hostname)) return fetch(resource, init);
  return Promise.reject(new Error(`an example asked for ${hostname}`));
};
