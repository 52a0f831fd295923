import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { OWN_EMAIL } from '../../../lib/domain/github/marks.ts';
import { MINUTE } from '../../../lib/domain/time.ts';
import { hasErrorCode } from '../../../lib/tools/error-code.ts';
import { DiskFull, saysDiskIsFull } from './disk-full.ts';

/** Enough for the first fetch of a very large repository. */
export const GIT_TIMEOUT_MS = 20 * MINUTE;

/** Commits are Cirrata's own. */
export const GIT_IDENTITY = {
  GIT_AUTHOR_NAME: 'Cirrata',
  GIT_AUTHOR_EMAIL: OWN_EMAIL,
  GIT_COMMITTER_NAME: 'Cirrata',
  GIT_COMMITTER_EMAIL: OWN_EMAIL,
};

/** No configuration of the machine or its user applies, and git never asks a question. */
export const PLAIN_GIT = {
  ...GIT_IDENTITY,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_TERMINAL_PROMPT: '0',
  LC_ALL: 'C',
};

/** Nothing that a repository names is run, and nothing goes on in the background. */
export const PLAIN_SETTINGS = [
  'core.hooksPath=/dev/null',
  'core.fsmonitor=false',
  'commit.gpgSign=false',
  'gc.auto=0',
  'maintenance.auto=false',
].flatMap((setting) => ['-c', setting]);

/** Gives a bash script's `git` those settings. */
export const BASH_GIT = `git() { command git ${PLAIN_SETTINGS.join(' ')} "$@"; }`;

/** What git needs in order to reach a remote from this machine. */
const INHERITED = /^(PATH|SSL_CERT_(FILE|DIR)|GIT_SSL_CAINFO|(https?|no)_proxy)$/i;

/** Git's hints, and the three lines that it adds whatever keeps it from a remote. */
const BOILERPLATE =
  /^(hint:|Could not read from remote|Please make sure you have|and the repository exists)/;

export class GitError extends Error {
  readonly exitCode: number | null;

  constructor(exitCode: number | null, stderr: string) {
    const lines = stderr.split('\n').map((line) => line.replace(/^(fatal|error): /, '').trim());
    const telling = lines.filter((line) => line && !BOILERPLATE.test(line));
    super(telling.slice(0, 8).join(' ') || `git ended with ${exitCode ?? 'a signal'}`);
    this.exitCode = exitCode;
  }
}

type Input = string | Buffer | Readable;

export interface GitOptions {
  input?: string | Buffer;
  environment?: Record<string, string>;
  signal?: AbortSignal;
}

/** Runs git with the supervisor's rights: only ever in a folder that no agent can write. */
export function git(folder: string, args: string[], options: GitOptions = {}): Promise<Buffer> {
  return outputOf(spawnGit(folder, args, options), options.input);
}

/** As `git`, for output of any size. A reader that stops early ends the process. */
export async function* gitStream(folder: string, args: string[]): AsyncGenerator<Buffer> {
  const child = spawnGit(folder, args, {});
  const ended = Promise.allSettled([succeeded(child)]);
  try {
    yield* child.stdout;
    const [result] = await ended;
    if (result.status === 'rejected') throw result.reason;
  } finally {
    if (child.pid !== undefined) child.kill();
    await ended;
  }
}

function spawnGit(
  folder: string,
  args: string[],
  options: GitOptions,
): ChildProcessWithoutNullStreams {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  return spawn('git', [...PLAIN_SETTINGS, ...args], {
    cwd: folder,
    env: { ...Object.fromEntries(inherited), ...PLAIN_GIT, ...options.environment },
    signal: options.signal,
    timeout: GIT_TIMEOUT_MS,
  });
}

export async function outputOf(
  child: ChildProcessWithoutNullStreams,
  input: Input = '',
): Promise<Buffer> {
  const [stdout] = await Promise.all([buffer(child.stdout), succeeded(child, input)]);
  return stdout;
}

export async function outputInto(
  file: string,
  child: ChildProcessWithoutNullStreams,
  through: (output: Readable) => AsyncIterable<Buffer> = (output): Readable => output,
): Promise<void> {
  const written = pipeline(through(child.stdout), createWriteStream(file, { mode: 0o600 }));
  // A failed write ends the child too, and is the cause.
  for (const result of await Promise.allSettled([written, succeeded(child)])) {
    if (result.status === 'rejected') throw result.reason;
  }
}

/** Waits for the exit, and throws unless it is 0. The caller reads standard output. */
export async function succeeded(
  child: ChildProcessWithoutNullStreams,
  input: Input = '',
): Promise<void> {
  // A git that has failed reads no more. Its exit code says why.
  child.stdin.on('error', (error) => hasErrorCode(error, 'EPIPE') || child.emit('error', error));
  if (input instanceof Readable) input.pipe(child.stdin);
  else child.stdin.end(input);
  const [stderr] = await Promise.all([text(child.stderr), once(child, 'close')]);
  if (child.exitCode === 0) return;
  const error = new GitError(child.exitCode, stderr);
  throw saysDiskIsFull(stderr) ? new DiskFull(error.message) : error;
}

export async function lineOf(output: Promise<Buffer>): Promise<string> {
  return (await output).toString().trim();
}

/** For commands that answer "no" by exiting with 1. */
export async function orNullIfNo<Result>(answer: Promise<Result>): Promise<Result | null> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof GitError && error.exitCode === 1) return null;
    throw error;
  }
}
