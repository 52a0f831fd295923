import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { CannotRun } from '../errors.ts';
import { addressProblem, bareHost, hostProblem } from './addresses.ts';

export type FindAddresses = (hostname: string) => Promise<LookupAddress[]>;

export class AddressRefused extends CannotRun {}

const askTheSystem: FindAddresses = (hostname) => lookup(hostname, { all: true });

/**
 * A host's addresses, if all of them may be reached. Connect to these, and not to the name: its
 * owner may answer a second lookup differently.
 */
export async function resolveHost(
  hostname: string,
  privateRanges: string[],
  find: FindAddresses = askTheSystem,
): Promise<LookupAddress[]> {
  const refuseFor = (problem: string | null): void => {
    if (problem) throw new AddressRefused(`The host ${hostname} is refused: ${problem}.`);
  };
  refuseFor(hostProblem(hostname, privateRanges));
  const found = await find(bareHost(hostname));
  for (const { address } of found) refuseFor(addressProblem(address, privateRanges));
  return found;
}

/** For a socket's `lookup` option: it gives these addresses, whatever it is asked. */
export function lookupGiving(addresses: LookupAddress[]): LookupFunction {
  return (_hostname, { all }, answer): void => {
    const [first] = addresses;
    if (all || !first) answer(null, addresses);
    else answer(null, first.address, first.family);
  };
}
