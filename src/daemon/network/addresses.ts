import { hostname, networkInterfaces } from 'node:os';

export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(host);
}

/** The IPv4 addresses at which a server that listens on `host` can be reached, the likeliest for an iPad first. */
export function reachableAddresses(host: string): string[] {
  if (!isWildcard(host)) return [host];
  const virtual = (name: string) =>
    Number(/^(docker|br-|veth|vmnet|vboxnet|virbr|utun|tun|bridge)/i.test(name));
  const addresses = Object.entries(networkInterfaces())
    .sort(([a], [b]) => virtual(a) - virtual(b))
    .flatMap(([, found = []]) => found.filter(({ family, internal }) => family === 'IPv4' && !internal))
    .map(({ address }) => address);
  return addresses.length > 0 ? addresses : ['127.0.0.1'];
}

/** The name that macOS, Windows and Linux with Avahi answer to on the local network. */
export function localName(): string {
  const [name = ''] = hostname().toLowerCase().split('.');
  return `${name.replace(/[^a-z0-9-]/g, '-')}.local`;
}
