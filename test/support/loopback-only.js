// Loaded before every test file, and into the Node processes that tests start. It is JavaScript
// because stripping types would add a tenth of a second to each of those.
import dns from 'node:dns/promises';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';

export function isLoopback(host) {
  return host === 'localhost' || host === '::1' || (net.isIPv4(host) && host.startsWith('127.'));
}

function hostOf(args) {
  // net.connect() hands its normalized arguments over as one array.
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  if (typeof first === 'object') return first.path ? 'localhost' : (first.host ?? 'localhost');
  return typeof second === 'string' ? second : 'localhost';
}

export function fenced(connect) {
  return function (...args) {
    const host = hostOf(args);
    if (!isLoopback(host)) throw new Error(`Tests may reach loopback only, not ${host}.`);
    return connect.apply(this, args);
  };
}

net.Socket.prototype.connect = fenced(net.Socket.prototype.connect);

// The address rules look a name up before any socket is opened.
const { lookup } = dns;
dns.lookup = async (host, options) => {
  if (isLoopback(host) || net.isIP(host)) return await lookup(host, options);
  throw new Error(`Tests may reach loopback only, not ${host}.`);
};
syncBuiltinESMExports();
