import type { LookupAddress } from 'node:dns';
import { formatHost, isListed } from '../../../lib/domain/network/hosts.ts';
import {
  AddressRefused,
  type FindAddresses,
  resolveHost,
} from '../../../lib/domain/network/resolve-host.ts';
import { Declined } from './declined.ts';

export interface Destination {
  host: string;
  port: number;
}

export interface EgressRefusal extends Destination {
  reason: string;
}

export interface EgressRules {
  /** The project's hosts, as `HostPattern`s. */
  allow: string[];
  /** More of them, asked for only when `allow` doesn't have a host. */
  registries(): Promise<string[]>;
  privateRanges: string[];
  /** The stack's list for all projects, if it has one. */
  onlyHosts: string[] | null;
  onRefusal(refusal: EgressRefusal): void;
  find?: FindAddresses;
}

/** Enough to see what a job lacks, and too few for a scan to flood the audit log. */
export const MAX_REPORTED_REFUSALS = 20;

const WEB_PORTS = [80, 443];

/** Decides where one run may connect, and reports where it may not. */
export class Admission {
  readonly #rules: EgressRules;
  readonly #reported = new Set<string>();

  constructor(rules: EgressRules) {
    this.#rules = rules;
  }

  /** The addresses to connect to. The lists come first: a DNS query can itself carry a secret. */
  async admit(destination: Destination): Promise<LookupAddress[]> {
    const problem = await this.#listProblem(destination);
    if (problem) throw this.#refuse(destination, problem);
    try {
      return await resolveHost(destination.host, this.#rules.privateRanges, this.#rules.find);
    } catch (error) {
      throw error instanceof AddressRefused ? this.#refuse(destination, error.message) : error;
    }
  }

  async #listProblem({ host, port }: Destination): Promise<string | null> {
    const { allow, onlyHosts } = this.#rules;
    const remedies: string[] = [];
    if (!isListed(allow, host, port) && !isListed(await this.#rules.registries(), host, port)) {
      const entry = WEB_PORTS.includes(port) ? host : formatHost({ host, port });
      remedies.push(`Add ${entry} to x-cirrata.network.allow in .eve/manifest.yaml.`);
    }
    if (onlyHosts && !isListed(onlyHosts, host, port)) {
      remedies.push(`The stack's egressAllowList must have ${host}, and opens only HTTPS and SSH.`);
    }
    if (remedies.length === 0) return null;
    return `Cirrata does not let this job reach ${host}:${port}. ${remedies.join(' ')}`;
  }

  #refuse(destination: Destination, reason: string): Declined {
    const key = formatHost(destination);
    if (!this.#reported.has(key) && this.#reported.size <= MAX_REPORTED_REFUSALS) {
      const isLast = this.#reported.add(key).size > MAX_REPORTED_REFUSALS;
      const note = isLast ? ' Further refusals in this run are not recorded.' : '';
      this.#rules.onRefusal({ ...destination, reason: reason + note });
    }
    return new Declined(403, reason);
  }
}
