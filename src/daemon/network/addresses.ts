import { execFile } from 'node:child_process';
import { hostname, networkInterfaces } from 'node:os';
import type { NetworkInterfaceInfo } from 'node:os';

const VIRTUAL_NAME =
  /^(docker|br-|veth|virbr|vnic|lx[cd]br|cni|u?tun|tap|ppp|ipsec|wg|zt|bridge)|vmnet|vbox|virtual|vpn|wsl|wireguard|tailscale|zerotier|bluetooth/i;
/**
 * The MAC prefixes of virtual adapters, since Windows calls many of them just "Ethernet 2". In order: tunnels, TAP,
 * Hyper-V, VirtualBox, VMware, Parallels, Docker, and three VPNs.
 */
const VIRTUAL_MAC = /^(00:00:00|00:ff|00:15:5d|0a:00:27|00:50:56|00:1c:42|02:42|00:05:9a|00:09:0f|02:50:41)/i;

/** Tells whether a server that listens on this host listens on every address of the machine. */
export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** Tells whether a host is `localhost` or a loopback address, which only this machine can reach. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(host);
}

/**
 * Returns the addresses at which a server that listens on `host` can be reached. For a wildcard these are the machine's
 * IPv4 addresses, with the likeliest for an iPad first.
 */
export function reachableAddresses(host: string): string[] {
  if (!isWildcard(host)) return [host];
  const addresses = Object.entries(networkInterfaces())
    .flatMap(([name, found = []]) => found.map((info) => ({ ...info, score: unreachableScore(name, info) })))
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .sort((a, b) => a.score - b.score)
    .map(({ address }) => address);
  return addresses.length > 0 ? addresses : ['127.0.0.1'];
}

/**
 * Counts the signs that no iPad can reach an adapter. None is proof: a virtual machine's only adapter shows one too.
 */
function unreachableScore(name: string, { address, mac, netmask }: NetworkInterfaceInfo): number {
  const unconnected = address.startsWith('169.254.');
  const signs = [VIRTUAL_NAME.test(name), VIRTUAL_MAC.test(mac), netmask === '255.255.255.255'];
  return unconnected ? signs.length + 1 : signs.filter(Boolean).length;
}

/** Returns the `.local` name that macOS, Windows and Linux with Avahi answer to on the local network. */
export async function localName(): Promise<string> {
  const own = (process.platform === 'darwin' && (await bonjourName())) || hostname();
  const [name = ''] = own.toLowerCase().split('.');
  return `${name.replace(/[^a-z0-9-]/g, '-')}.local`;
}

/**
 * Returns a Mac's Bonjour name. Its host name may come from the network that it is on, and is then not the one that it
 * answers to.
 */
function bonjourName(): Promise<string> {
  return new Promise((resolve) => {
    execFile('/usr/sbin/scutil', ['--get', 'LocalHostName'], { timeout: 5000 }, (error, output) =>
      resolve(error ? '' : output.trim()),
    );
  });
}
