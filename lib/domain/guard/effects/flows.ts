/** Follows what kind of data is in a text: through pipes, substitutions, variables and files. */
import { outputsIn, variablesIn } from '../shell/holes.ts';
import type { Invocation, Reading } from '../shell/invocation.ts';
import { named, Options } from '../shell/options.ts';
import { pathFrom } from '../shell/scope.ts';
import { SHELLS } from '../shell/scripts.ts';
import { readGit } from './git.ts';
import type { Places } from './places.ts';
import { readsOf } from './reads.ts';
import { isCredentialFile, isProcessEnvironment, isProjectSecretFile } from './secrets.ts';
import { socketsIn } from './transfers.ts';

export type Kind =
  | 'secret'
  | 'environment'
  | 'credential'
  | 'project-file'
  | 'encoded'
  | 'decoded'
  | 'download'
  | 'socket'
  | 'shell';

/** Each kind, with the invocation that it comes from if there is just one. */
export type Contents = Map<Kind, Invocation | null>;

/** A secret is still there, to read or to work out, in what these make of it. */
const FILTERS = named(
  'cat tee head tail cut tr rev sed awk grep sort uniq fold nl paste strings jq less more',
  'base64 base32 xxd od hexdump gzip',
);
const SUMMARIES = named('wc md5sum sha1sum sha256sum sha512sum shasum cksum');
const ENCODERS = named('base64 base32 basenc xxd uuencode');
const DOWNLOADERS = named('curl wget http https xh');
export const NETCATS = named('nc ncat netcat telnet socat');
const GIT_SHOWS_FILES = named('diff show archive bundle format-patch');
/** A file with any other name may be something that the job wrote in order to send it. */
const ARCHIVE = /\.(?:tar|tgz|gz|bz2|xz|zst|zip|7z|bundle|patch|diff)$/;

export class Flows {
  readonly #outputs: Contents[] = [];
  readonly #reading: Reading;
  readonly #places: Places;
  readonly #isSecret: (name: string) => boolean;
  readonly #ofFiles = new Map<string, Contents>();

  constructor(reading: Reading, places: Places, isSecret: (name: string) => boolean) {
    this.#reading = reading;
    this.#places = places;
    this.#isSecret = isSecret;
    // A hole refers to an earlier invocation, so one pass is enough.
    for (const invocation of reading.invocations) this.#outputs.push(this.#outputOf(invocation));
    this.#ofFiles.clear();
  }

  printedBy(index: number): Contents {
    return this.#outputs[index] ?? new Map();
  }

  inTexts(texts: string[]): Contents {
    const contents = merged(texts.flatMap(outputsIn).map((index) => this.printedBy(index)));
    if (texts.flatMap(variablesIn).some(this.#isSecret)) contents.set('secret', null);
    return contents;
  }

  inFiles(cwd: string, words: string[]): Contents {
    return merged(words.map((word) => this.#inFile(cwd, word)));
  }

  #inFile(cwd: string, word: string): Contents {
    const plainPath = pathFrom(cwd, word);
    const written = this.#reading.files.get(plainPath);
    const path = this.#places.locate(cwd, word);
    const only = (kind: Kind): Contents => new Map([[kind, null]]);
    if (written !== undefined && !(path !== null && isCredentialFile(path, this.#places))) {
      const contents = this.#ofFiles.get(plainPath) ?? this.inTexts([written]);
      this.#ofFiles.set(plainPath, contents);
      return contents;
    }
    if (path === null) return new Map();
    if (isProcessEnvironment(path)) return only('environment');
    if (isCredentialFile(path, this.#places) || isProjectSecretFile(path))
      return only('credential');
    const isOfProject = this.#places.inRepository(path) !== null || ARCHIVE.test(path);
    return isOfProject ? only('project-file') : new Map();
  }

  #outputOf(invocation: Invocation): Contents {
    const { program, args, cwd, input, output } = invocation;
    const own: Contents = new Map(kindsMadeBy(invocation).map((kind) => [kind, invocation]));
    if (invocation.isWrapper || SUMMARIES.has(program)) return own;
    const isKnown = !outputsIn(output).includes(this.#outputs.length);
    if (isKnown) return this.inTexts([output]);
    if (DOWNLOADERS.has(program) || NETCATS.has(program)) return own;
    const passed = merged([this.inTexts([input]), this.inFiles(cwd, readsOf(invocation))]);
    const isQuiet = program === 'grep' && new Options(args).has('-q -c -l --quiet --count');
    if (isQuiet) return own;
    if (!FILTERS.has(program)) passed.delete('secret');
    // `jq -n --arg all "$(env)"` and the like put their arguments in their output.
    const given = this.inTexts(args);
    const carried: Contents = new Map(given.has('environment') ? [['environment', null]] : []);
    return new Map([...own, ...merged([passed, carried])]);
  }
}

export function merged(all: Contents[]): Contents {
  const contents: Contents = new Map();
  for (const one of all) {
    for (const [kind, origin] of one) {
      contents.set(kind, contents.has(kind) && contents.get(kind) !== origin ? null : origin);
    }
  }
  return contents;
}

function kindsMadeBy(invocation: Invocation): Kind[] {
  const { program, args, cwd, isWrapper } = invocation;
  if (SHELLS.has(program)) return ['shell'];
  if (isWrapper) return [];
  if (DOWNLOADERS.has(program)) return ['download'];
  const isTls = program === 'openssl' && args[0] === 's_client';
  if (NETCATS.has(program) || isTls || socketsIn(args).length > 0) return ['socket'];
  if (ENCODERS.has(program) || (program === 'openssl' && /^(?:base64|enc)$/.test(args[0] ?? ''))) {
    const decodes = new Options(args).has(program === 'xxd' ? '-r' : '-d -D --decode');
    return [decodes ? 'decoded' : 'encoded'];
  }
  if (program === 'git')
    return GIT_SHOWS_FILES.has(readGit(args, cwd).verb) ? ['project-file'] : [];
  return listsEnvironment(invocation) ? ['environment'] : [];
}

function listsEnvironment({ program, args }: Invocation): boolean {
  if (program === 'env') return true;
  if (program === 'jq') return args.includes('env') || args.includes('$ENV');
  if (program === 'set') return args.length === 0;
  const lists = ['printenv', 'export', 'declare', 'typeset'].includes(program);
  return lists && args.every((arg) => arg.startsWith('-'));
}
