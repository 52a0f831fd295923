import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { endianness } from 'node:os';
import { orNullOn } from '../../../lib/tools/error-code.ts';

/** A program such as Java reaches an IPv4 address from an IPv6 socket. */
const TABLES = ['/proc/net/tcp', '/proc/net/tcp6'];
/** A table is read in pieces, and may skip a row when sockets close meanwhile. */
const LOOKS = 3;

/**
 * Whether the other end of a connection over IPv4 loopback is this user's. Where the system lists
 * no sockets, as on macOS, nothing speaks against that.
 */
export async function comesFrom(socket: Socket, userId: number): Promise<boolean> {
  const theirs = endpoint(socket.remoteAddress, socket.remotePort);
  const ours = endpoint(socket.localAddress, socket.localPort);
  for (let look = 0; look < LOOKS; look++) {
    for (const table of TABLES) {
      const rows = await rowsOf(table);
      if (rows.length === 0 && table === TABLES[0]) return true;
      const row = rows.find(
        ({ local, remote, isOpen }) => isOpen && local.endsWith(theirs) && remote.endsWith(ours),
      );
      if (row) return row.userId === userId;
    }
  }
  return false;
}

interface Row {
  local: string;
  remote: string;
  userId: number;
  /** What is left of a closed socket has no owner. */
  isOpen: boolean;
}

async function rowsOf(table: string): Promise<Row[]> {
  const text = (await orNullOn(['ENOENT'], readFile(table, 'latin1'))) ?? '';
  const [, ...lines] = text.trim().split('\n');
  return lines.map((line) => {
    const [, local = '', remote = '', , , , , uid, , inode] = line.trim().split(/\s+/);
    return { local, remote, userId: Number(uid), isOpen: inode !== '0' };
  });
}

/** As the tables write it: in hex, with the address in the machine's byte order. */
function endpoint(address = '', port = 0): string {
  const bytes = Buffer.from(address.split('.').map(Number));
  const host = (endianness() === 'LE' ? bytes.reverse() : bytes).toString('hex');
  return `${host}:${port.toString(16).padStart(4, '0')}`.toUpperCase();
}
