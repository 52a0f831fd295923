import type { LookupAddress } from 'node:dns';
import { connect, type Socket } from 'node:net';

/** Longer than a server thinks before it answers. A package manager gives up after five minutes. */
export const IDLE_MS = 10 * 60_000;
/** Time for a lost packet to be sent three more times, before the next address is tried. */
const CONNECT_MS = 10_000;
/** A host that fails at this many addresses is down. */
const MAX_ADDRESSES = 4;

/** Every socket of one proxy, on either side. */
export class Connections {
  readonly #open = new Set<Socket>();
  #isClosed = false;

  add(socket: Socket): void {
    this.#open.add(socket);
    socket.once('close', () => this.#open.delete(socket));
    // Its peer learns of a reset from the close that follows.
    socket.on('error', () => socket.destroy());
    socket.on('timeout', () => socket.destroy());
  }

  /** Connects to the first address that answers. IPv4 goes first: an arm's VPC has no IPv6. */
  async dial(addresses: LookupAddress[], port: number, client: Socket): Promise<Socket> {
    const inOrder = addresses.toSorted((one, other) => one.family - other.family);
    let failure: unknown = new Error('it has no address');
    for (const { address } of inOrder.slice(0, MAX_ADDRESSES)) {
      if (this.#isClosed || client.destroyed) break;
      try {
        return await this.#connect(address, port);
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  closeAll(): void {
    this.#isClosed = true;
    for (const socket of this.#open) socket.destroy();
  }

  #connect(host: string, port: number): Promise<Socket> {
    const socket = connect({ host, port, allowHalfOpen: true, noDelay: true, timeout: CONNECT_MS });
    this.add(socket);
    return new Promise((resolve, reject) => {
      socket.once('connect', () => resolve(socket.setTimeout(IDLE_MS)));
      socket.once('error', reject);
      socket.once('close', () => reject(new Error(`${host} does not answer on port ${port}`)));
    });
  }
}
