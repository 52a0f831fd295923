import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { formatHost, parseHost } from '../../../lib/domain/network/hosts.ts';
import { namesRegistries, registryVariables } from './registry-variables.ts';

/** Each answers within a second on an idle machine. An agent's first download waits for them. */
const ANSWER_MS = 20_000;

/**
 * These tools take settings, and even code to run, from every folder above the one they start in.
 * Above a temp folder is /tmp, where an agent can write.
 */
const START_FOLDER = '/';

const OFFLINE = {
  COREPACK_ENABLE_NETWORK: '0',
  COREPACK_ENABLE_AUTO_PIN: '0',
  npm_config_update_notifier: 'false',
  YARN_ENABLE_NETWORK: '0',
  YARN_ENABLE_TELEMETRY: '0',
  GOTOOLCHAIN: 'local',
};

/** `pip config` shows neither the default index nor the host that its files come from. */
const ASK_PIP = `
from pip._internal.commands import create_command
from pip._internal.models.index import PyPI
options, _ = create_command("install").parse_args([])
for url in [options.index_url, *options.extra_index_urls]:
    print(url)
    if url.rstrip("/") == PyPI.simple_url:
        print("https://" + PyPI.file_storage_domain)
`;

/** Each prints URLs. A stable cargo can't be asked, so its variables are all that we know of it. */
const QUESTIONS: [command: string, ...args: string[]][] = [
  ['npm', 'config', 'get', 'registry'],
  ['pnpm', 'config', 'get', 'registry'],
  ['yarn', 'config', 'get', 'registry'],
  ['yarn', 'config', 'get', 'npmRegistryServer'],
  ['python3', '-I', '-c', ASK_PIP],
  ['go', 'env', 'GOPROXY', 'GOSUMDB'],
  ['gem', 'sources', '--list'],
];

/** Go names its checksum database without a scheme, and perhaps with a key after it. */
const CHECKSUM_DATABASE = /^([\w-]+(?:\.[\w-]+)+)(?=$|[+\s])/gm;

const execute = promisify(execFile);

/** The package registries that one arm's own package managers are set to. */
export class Registries {
  /** For agents to inherit. It holds no user name or password. */
  readonly environment: Record<string, string>;
  readonly #path: string | undefined;
  #hosts: Promise<string[]> | undefined;

  constructor(environment: NodeJS.ProcessEnv) {
    this.environment = registryVariables(environment);
    this.#path = environment.PATH;
  }

  /** As `HostPattern`s. A tool that is missing, broken or slow adds none, so this never rejects. */
  hosts(): Promise<string[]> {
    this.#hosts ??= this.#findHosts();
    return this.#hosts;
  }

  async #findHosts(): Promise<string[]> {
    const set = Object.entries(this.environment).filter(([name]) => namesRegistries(name));
    const answers = (await thoseThatSucceed([this.#askAll()])).flat();
    return [...new Set([...set.map(([, urls]) => urls), ...answers].flatMap(hostsIn))];
  }

  /** With an empty HOME, as an agent has. */
  async #askAll(): Promise<string[]> {
    const home = await mkdtemp(join(tmpdir(), 'cirrata-registries-'));
    const env = { ...this.environment, ...OFFLINE, PATH: this.#path, HOME: home, TMPDIR: home };
    const answers = await thoseThatSucceed(
      QUESTIONS.map(async ([command, ...args]) =>
        execute(command, args, {
          cwd: START_FOLDER,
          env,
          timeout: ANSWER_MS,
          killSignal: 'SIGKILL',
        }),
      ),
    );
    await rm(home, { recursive: true, force: true, maxRetries: 3 });
    return answers.map(({ stdout }) => stdout);
  }
}

async function thoseThatSucceed<Result>(tries: Promise<Result>[]): Promise<Result[]> {
  const outcomes = await Promise.allSettled(tries);
  return outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
}

function hostsIn(text: string): string[] {
  const urls = text.replace(CHECKSUM_DATABASE, 'https://$1 ').match(/https?:\/\/[^\s,|"']+/g) ?? [];
  return urls.flatMap((url) => {
    const host = parseHost(URL.parse(url)?.host ?? '');
    return host ? [formatHost(host)] : [];
  });
}
